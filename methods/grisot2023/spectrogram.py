"""The highest bin of a finely padded spectrogram (eq. 2), without computing the spectrogram.

A window of L frames has a power spectrum that is a trigonometric polynomial of degree L - 1,
whose coefficients are the window's autocorrelation. Summing over antennas adds coefficients.
Such a polynomial bends only so fast, so a coarse grid shows which few fine bins can be highest.
"""

import numpy as np
from scipy import signal

from benchmark.arrays import ComplexArray, FloatArray, IntArray

BLOCK_FRAMES = 4096


def strongest_bins(echoes: ComplexArray, window: FloatArray, bins: int) -> IntArray:
    """For a window centred on each frame, the bin at which the antennas' summed power is highest.

    `echoes` has shape (time, antenna) and is taken as 0 beyond its ends; `bins` is a power of two.
    The result runs from -bins/2 to bins/2 - 1, and is 0 where the window holds nothing.
    """
    length = len(window)
    padded = np.pad(echoes.T.astype(np.complex128), [(0, 0), (length // 2, (length - 1) // 2)])
    cells = min(bins, 1 << (4 * length - 1).bit_length())
    basis = _basis(length, bins)
    found = [
        _search(
            _coefficients(padded[:, start : start + BLOCK_FRAMES + length - 1], window),
            basis,
            cells,
        )
        for start in range(0, len(echoes), BLOCK_FRAMES)
    ]
    return np.concatenate(found)


def _basis(length: int, bins: int) -> FloatArray:
    """Shape (bin, 2 · lag), lowest frequency first: turns coefficients into power."""
    turn = np.exp(2j * np.pi * np.arange(bins) / bins)
    waves = turn[np.outer(np.arange(bins) - bins // 2, np.arange(length)) % bins]
    waves[:, 1:] *= 2
    return waves.view(np.float64)


def _coefficients(echoes: ComplexArray, window: FloatArray) -> FloatArray:
    """Autocorrelation of each windowed stretch, shape (frame, 2 · lag): real, imaginary, ..."""
    length, count = len(window), echoes.shape[1]
    conjugate = echoes.conj()
    lags = np.empty((count - length + 1, length), np.complex128)
    for lag in range(length):
        products = (echoes[:, lag:] * conjugate[:, : count - lag]).sum(axis=0)
        weights = window[lag:] * window[: length - lag]
        lags[:, lag] = signal.correlate(products, weights, "valid", "direct")
    return lags.view(np.float64)


def _search(coefficients: FloatArray, basis: FloatArray, cells: int) -> IntArray:
    bins, degree = len(basis), basis.shape[1] // 2 - 1
    width = bins // cells
    coarse = basis[width // 2 :: width] @ coefficients.T
    # Bernstein's inequality: δ radians from a maximum, the power is down by at most (degree·δ)²/4.
    reach = 2 * np.pi * (width / 2 + 1) / bins
    candidates = coarse > coarse.max(axis=0) * (1 - (degree * reach) ** 2 / 3)
    best_power, best_bin = np.zeros(len(coefficients)), np.zeros(len(coefficients), int)
    for cell in np.flatnonzero(candidates.any(axis=1)):
        frames = np.flatnonzero(candidates[cell])
        fine = coefficients[frames] @ basis[cell * width : (cell + 1) * width].T
        highest = fine.argmax(axis=1)
        power = fine[np.arange(len(frames)), highest]
        better = power > best_power[frames]
        best_power[frames[better]] = power[better]
        best_bin[frames[better]] = cell * width + highest[better] - bins // 2
    return best_bin
