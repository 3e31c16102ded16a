"""The command's single thread, for a program whose own settings must stay as they are."""

from contextlib import AbstractContextManager
from typing import Any

import scipy.linalg  # noqa: F401 - scipy has a BLAS of its own, which is limited only if loaded
from threadpoolctl import threadpool_limits


def one_thread() -> AbstractContextManager[Any]:
    """Within the block sums add up in the same order as under `run`."""
    return threadpool_limits(1)
