"""The command's single thread, for a program whose own settings must stay as they are."""

from contextlib import AbstractContextManager
from typing import Any

import scipy.linalg  # noqa: F401 - scipy has a BLAS of its own, which is limited only if loaded
from threadpoolctl import threadpool_limits


def one_thread() -> AbstractContextManager[Any]:
    """Limit numerical libraries to one thread, so that sums round as they do under `run`."""
    return threadpool_limits(1)
