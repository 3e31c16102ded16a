"""A fitted method together with what it was trained on, and its file."""

import os
import warnings
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from benchmark.errors import InputError
from benchmark.formats.notices import InputWarning
from benchmark.method import Method
from benchmark.parameters import checked_values, parameters_of, split_name
from benchmark.plugins import in_memory
from benchmark.plugins.discovery import find_method
from benchmark.plugins.source_hash import source_hash
from benchmark.runner.caching import codec
from benchmark.runner.fitted.state import packed_state, restore_state
from benchmark.system.files import write_atomically
from leaderboard.reports.wording import counted

FORMAT, FORMAT_VERSION = "precordia model", 1


@dataclass(frozen=True)
class Provenance:
    """Where a fitted model comes from."""

    method: str
    """The method's name, with any parameters."""
    source_hash: str
    """The hash of the method's code. It is empty for a class that was given in memory."""
    dataset: str
    """What it was trained on."""
    subjects: tuple[str, ...]
    """The training subjects."""
    references: tuple[str, ...]
    """The kinds of reference that the training recordings had."""
    radar: str
    """The frame rate and channels of the training recordings, in words."""

    def __str__(self) -> str:
        people = counted(len(self.subjects), "subject")
        return f"Trained on {people} of {self.dataset}, recorded at {self.radar}"


@dataclass(frozen=True, eq=False)
class FittedModel:
    """A method after its `fit`, from `Results.model` or `load_model`.

    Attributes
    ----------
    method : Method
        The fitted method. Call its outputs, as in `model.method.beats(radar)`.
    provenance : Provenance
        Its `dataset`, training `subjects`, `references` and `radar`.
    """

    method: Method = field(repr=False)
    provenance: Provenance

    def save(self, path: str | os.PathLike[str]) -> Path:
        """Write it as a zip of arrays, for `load_model` and `predict --model`. Returns the path.

        The file holds the learned values and no code. An existing file is replaced only if it is a
        saved model.
        """
        file = Path(path).expanduser()
        if file.exists():
            _read(file)
        write_atomically(file, self.to_bytes())
        return file

    def to_bytes(self) -> bytes:
        try:
            state = packed_state(self.method)
        except codec.NotData as error:
            raise not_storable(self.provenance.method, str(error)) from error
        header = {"format": FORMAT, "format_version": FORMAT_VERSION}
        # The state is encoded apart, so that the rest can be read before the method is imported.
        encoded = np.frombuffer(codec.dumps(state), np.uint8)
        return codec.dumps(header | {"provenance": asdict(self.provenance), "state": encoded})


def not_storable(method: str, reason: str) -> InputError:
    return InputError(
        f"the fitted model of {method} cannot be kept: {reason}.\n  Keep only numbers, text, "
        "arrays, tensors, torch networks, and lists, dicts and dataclasses of these."
    )


def read_model(path: Path, method: Any = None) -> FittedModel:
    """The file never decides what code runs: `method` does, or else an installed method's name."""
    provenance, encoded = _read(path)
    cls = _method_class(path, provenance.method, method)
    fitted = cls.create()
    try:
        restore_state(fitted, codec.loads(encoded))
    except codec.Damaged as error:
        raise InputError(
            f"{path} does not fit this code of {cls.name}: {error}.\n"
            "  Give the method as it was when the model was saved, or train it again."
        ) from error
    if provenance.source_hash and provenance.source_hash != _hash_of(cls, provenance):
        message = f"{path}: the code of {cls.name} has changed since this model was trained"
        warnings.warn(message, InputWarning, stacklevel=3)
    return FittedModel(fitted, provenance)


def _read(path: Path) -> tuple[Provenance, bytes]:
    try:
        saved = codec.load(path)
        if saved["format"] != FORMAT:
            raise KeyError("format")
        if saved["format_version"] > FORMAT_VERSION:
            raise InputError(f"{path} was written by a later Precordia.\n  Upgrade to read it.")
        return Provenance(**saved["provenance"]), saved["state"].tobytes()
    except (codec.Damaged, LookupError, TypeError, AttributeError) as error:
        raise InputError(
            f"{path} is not a whole saved model.\n  Check the path. `run --save-models` and "
            "`Results.model(...).save(...)` write such files."
        ) from error


def _method_class(path: Path, saved_name: str, given: Any) -> type[Method]:
    name, values = split_name(saved_name)
    if given is None:
        try:
            # A saved name that ends in .py must not make that file run.
            cls = find_method("" if name.endswith(".py") else name)
        except InputError as error:
            raise InputError(
                f"{path} is a model of '{name}', which is not installed.\n"
                "  Give its .py file with --method; in Python, its file or class as `method`."
            ) from error
    elif isinstance(given, str | os.PathLike):
        cls = find_method(split_name(str(given))[0])
    else:
        cls = in_memory.class_of(given)
    if cls.name != name:
        raise InputError(
            f"{path} is a model of '{name}', not of '{cls.name}'.\n  Give that method."
        )
    return in_memory.with_values(cls, checked_values(name, parameters_of(cls), values))


def _hash_of(cls: type[Method], provenance: Provenance) -> str:
    try:
        return source_hash(cls)
    except (OSError, TypeError):
        return provenance.source_hash  # A notebook's class has no file to compare.
