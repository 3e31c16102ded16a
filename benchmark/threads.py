"""Numerical libraries keep to one thread, and `--jobs` alone decides how many cores work.

That also makes sums add up in the same order, and so scores repeat, on any number of cores.
"""

ONE_THREAD = dict.fromkeys(
    ["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"], "1"
)
