"""Methods given as classes or instances, which another process may have no way to import.

They travel to their own process by cloudpickle, and are never read from a file or a cache.
"""

import base64
import copy
import inspect
import io
import pickle
import sys
import sysconfig
from pathlib import Path
from types import ModuleType
from typing import Any

from benchmark.errors import InputError
from benchmark.method import Method
from benchmark.parameters import checked_values, full_name, parameters_of
from benchmark.plugins.namesakes import share_names
from benchmark.plugins.source_hash import PROJECT_PACKAGES
from benchmark.system.locations import PROJECT_ROOT


def class_of(method: Any) -> type[Method]:
    cls = method if inspect.isclass(method) else type(method)
    if not issubclass(cls, Method):
        raise InputError(f"{method!r} is no method.\n  Give a name, a .py file, or a Method.")
    if not hasattr(cls, "name"):
        raise InputError(f'{cls.__name__} has no name.\n  Give it one: name = "my-idea".')
    return cls


def values_of(method: Any) -> dict[str, Any]:
    """The parameters that were set on an instance."""
    cls = class_of(method)
    declared = parameters_of(cls)
    given = {} if method is cls else {k: v for k, v in vars(method).items() if k in declared}
    return checked_values(cls.name, declared, given)


def is_ours(cls: type) -> bool:
    """Whether it is defined under this project's `methods/`, and not under a user's own."""
    file = getattr(sys.modules.get(cls.__module__), "__file__", None)
    return bool(file) and Path(str(file)).resolve().is_relative_to(PROJECT_ROOT / "methods")


def built_in_name(method: Any) -> str | None:
    """The name of a built-in method on which only parameters were set. Otherwise None."""
    cls, values = class_of(method), values_of(method)
    as_defined = getattr(sys.modules.get(cls.__module__), cls.__name__, None) is cls
    only_parameters = method is cls or vars(method).keys() <= values.keys()
    if is_ours(cls) and as_defined and "name" in vars(cls) and only_parameters:
        return full_name(cls.name, values)
    return None


def pack(method: Any) -> str:
    """Serialise a method, together with the user's own modules wherever they can be copied."""
    import cloudpickle

    class Pickler(cloudpickle.Pickler):
        def reducer_override(self, obj: Any) -> Any:
            if not _shadows_ours(obj):
                return super().reducer_override(obj)
            names = {name: value for name, value in vars(obj).items() if name[:2] != "__"}
            return ModuleType, (obj.__name__,), names

    own = {module for module in list(sys.modules.values()) if _is_users(module)}
    least = {m for m in own if m.__name__.partition(".")[0] in PROJECT_PACKAGES}
    for copied in (own, least):
        for module in copied:
            cloudpickle.register_pickle_by_value(module)
        try:
            Pickler(file := io.BytesIO()).dump(method)
            content = pickle.dumps((sys.path, file.getvalue()))
            return base64.b64encode(content).decode()
        except (pickle.PicklingError, TypeError, AttributeError) as error:
            cause = error
        finally:
            for module in copied:
                cloudpickle.unregister_pickle_by_value(module)
    raise InputError(
        f"{class_of(method).name} cannot be sent to a process of its own: {cause}.\n"
        "  Open files and connections inside its functions, or run it with debug=True."
    )


def unpack(packed: str) -> Any:
    folders, content = pickle.loads(base64.b64decode(packed))
    sys.path += [folder for folder in folders if folder not in sys.path]
    share_names()
    return pickle.loads(content)


def as_class(method: Any) -> type[Method]:
    """For an instance, a class whose `create` starts from a copy of it."""
    cls = class_of(method)
    if method is cls:
        return cls

    def create(_: type[Method], profile: Any = "standard", seed: int = 0) -> Method:
        copied = copy.deepcopy(method)
        copied.profile, copied.seed = profile, seed
        return copied

    return subclass(cls, {"create": classmethod(create)})


def subclass(cls: type[Method], attributes: dict[str, Any]) -> type[Method]:
    """Make a subclass of `cls` with these class attributes, and the same name and description."""
    same = {"__module__": cls.__module__, "__doc__": cls.__doc__, "name": cls.name}
    return type(cls.__name__, (cls,), same | attributes)


def with_values(cls: type[Method], values: dict[str, Any]) -> type[Method]:
    """Make a subclass of `cls` with these parameters, named as in `mine[gap_s=0.6]`."""
    return subclass(cls, values | {"name": full_name(cls.name, values)}) if values else cls


_LIBRARIES = tuple(sysconfig.get_path(name) for name in ("stdlib", "platstdlib"))
_OURS = tuple(str(PROJECT_ROOT / package / "_")[:-1] for package in PROJECT_PACKAGES)


def _shadows_ours(module: Any) -> bool:
    """Whether it is the user's `tasks` or `methods`, which another process would take for ours."""
    if not isinstance(module, ModuleType) or module.__name__ not in PROJECT_PACKAGES:
        return False
    file = vars(module).get("__file__")
    return not file or Path(file).resolve().parent.parent != PROJECT_ROOT


def _is_users(module: Any) -> bool:
    if not isinstance(module, ModuleType):
        return False
    file = vars(module).get("__file__")
    if not isinstance(file, str) or sys.modules.get(module.__name__) is not module:
        return False
    installed = "-packages" in file or file.startswith(_LIBRARIES + _OURS)
    return file.endswith(".py") and not installed
