"""From a complex echo to the motion of what reflected it."""

import numpy as np

from benchmark.arrays import ComplexArray, FloatArray


def circle_centre(echo: ComplexArray) -> ComplexArray:
    """Centre of the arc that `echo`, shape (time, ...), draws: its static part, shape (...).

    Taubin's fit (1991), which unlike plain least squares does not shrink on a short arc.
    """
    mean = echo.mean(axis=0, dtype=np.complex128)
    centred = echo - mean
    spread = np.sqrt(np.mean(np.abs(centred) ** 2, axis=0))
    unit = centred / np.where(spread > 0, spread, 1)
    terms = np.stack([(np.abs(unit) ** 2 - 1) / 2, unit.real, unit.imag], axis=-1)
    terms = np.moveaxis(terms, 0, -2)
    circle = np.linalg.eigh(terms.swapaxes(-1, -2) @ terms).eigenvectors[..., 0]
    curvature = np.where(np.abs(circle[..., 0]) > 1e-6, circle[..., 0], 1e-6)
    return mean - spread * (circle[..., 1] + 1j * circle[..., 2]) / curvature


def displacement_m(echo: ComplexArray, wavelength_m: float) -> FloatArray:
    """Motion away from the radar since the first frame, shape (time, ...) like `echo`.

    The wave travels there and back, so half a wavelength turns the phase once.
    """
    steps = np.angle(echo[1:] * echo[:-1].conj())
    phase = np.zeros(echo.shape)
    np.cumsum(steps, axis=0, dtype=np.float64, out=phase[1:])
    return phase * wavelength_m / (4 * np.pi)
