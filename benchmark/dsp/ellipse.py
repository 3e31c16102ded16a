"""Undoing the offset and imbalance of a CW radar's I and Q, which turn its arc into an ellipse."""

import numpy as np

from benchmark.arrays import ComplexArray
from benchmark.numerics.phase import circle_centre

LEAST_GAIN = 0.7
"""An ellipse is used only if its residual is below this fraction of a circle's residual."""


def corrected_iq(echo: ComplexArray, largest_axis_ratio: float = 1.6) -> ComplexArray:
    """Remove the offset and the I/Q imbalance of a CW radar, so that its echo lies on a circle.

    An arc that is too short to determine an ellipse is only centred.

    Parameters
    ----------
    echo : complex array of shape (time,)
        I + jQ.
    largest_axis_ratio : float
        An ellipse that is flatter than this is taken to be a bad fit, and the echo is only centred.

    Returns
    -------
    complex array of shape (time,)
        On a circle around the origin.

    Examples
    --------
    >>> import numpy as np
    >>> angle = np.linspace(0, 6, 200)
    >>> radius = np.abs(corrected_iq(2 + np.cos(angle) + 1.3j * np.sin(angle)))
    >>> np.allclose(radius, radius[0])
    True
    """
    centred = echo - circle_centre(echo)
    rounded = _ellipse_to_circle(echo, largest_axis_ratio)
    if rounded is not None and _misfit(rounded) < LEAST_GAIN * _misfit(centred):
        return rounded
    return centred


def _ellipse_to_circle(echo: ComplexArray, largest_axis_ratio: float) -> ComplexArray | None:
    """Map the least-squares ellipse to a circle, or return None if it is not plausible."""
    scale = echo.std()
    if scale == 0:
        return None
    unit = (echo - echo.mean(dtype=np.complex128)) / scale
    i, q = unit.real, unit.imag
    terms = np.column_stack([i**2 - q**2, 2 * i * q, 2 * i, 2 * q, np.ones(len(echo))])
    stretch, shear, *linear, _ = np.linalg.lstsq(terms, -(i**2 + q**2))[0]
    form = np.array([[1 + stretch, shear], [shear, 1 - stretch]])
    (least, most), axes = np.linalg.eigh(form)
    if most > least * largest_axis_ratio**2:
        return None
    points = np.column_stack([i, q]) + np.linalg.solve(form, linear)
    circle = points @ axes @ np.diag(np.sqrt([least, most])) @ axes.T
    return scale * (circle[:, 0] + 1j * circle[:, 1])


def _misfit(echo: ComplexArray) -> float:
    return float(np.abs(echo).std())
