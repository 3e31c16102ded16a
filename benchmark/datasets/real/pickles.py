"""Pickled arrays. A pickle can name any function, so all but NumPy's constructors are refused."""

import io
import pickle
from pathlib import Path
from typing import IO, Any

import numpy as np

from benchmark.formats.notices import parsing, refusal

# NumPy's private constructors are asked of it, since their modules differ between its versions.
CONSTRUCTORS: dict[str, Any] = {
    "dtype": np.dtype,
    "ndarray": np.ndarray,
    "_reconstruct": np.zeros(1).__reduce__()[0],
    "_frombuffer": np.zeros(1).__reduce_ex__(5)[0],
    "scalar": np.float64().__reduce__()[0],
}
MODULES = (
    "numpy",
    *(f"numpy.{core}.{part}" for core in ("core", "_core") for part in ("multiarray", "numeric")),
)


class _ArrayUnpickler(pickle.Unpickler):
    def __init__(self, path: Path, file: IO[bytes]) -> None:
        super().__init__(file)
        self.path = path

    def find_class(self, module: str, name: str) -> Any:
        if module not in MODULES or name not in CONSTRUCTORS:
            cause = f"its pickle calls {module[:60]}.{name[:60]}, which builds no NumPy array"
            raise refusal(self.path, cause, "It is not an original file: get the dataset again")
        return CONSTRUCTORS[name]


def unpickle_arrays(path: Path, content: bytes) -> Any:
    """`content` is a pickle, or a `.npy` file of version 1 that holds one; it came from `path`."""
    file = io.BytesIO(content)
    with parsing(path, "pickled NumPy arrays"):
        if content.startswith(np.lib.format.MAGIC_PREFIX):
            np.lib.format.read_magic(file)
            np.lib.format.read_array_header_1_0(file)
        return _ArrayUnpickler(path, file).load()
