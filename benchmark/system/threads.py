"""Settings and locks that keep threads and processes from interfering with each other."""

import threading

ONE_THREAD = dict.fromkeys(
    ["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"], "1"
)
"""Numerical libraries keep to one thread, and `--jobs` alone decides how many cores work.

That also makes sums add up in the same order, and so scores repeat, on any number of cores.
"""

PARSER_LOCK = threading.RLock()
"""Held around `ast.parse`, which numpy also uses to read an array's header.

Python 3.11 can raise SystemError when two threads are inside it at once.
"""
