"""The synchrosqueezed wavelet transform (Daubechies, Lu and Wu 2011), only at the frames wanted."""

from fractions import Fraction

import numpy as np
from scipy import fft

from benchmark.arrays import FloatArray

MORLET_CENTRE = 6.0
"""The wavelet's centre frequency in radians, as in MATLAB's `wsst`, which the authors use."""
MORLET_REACH = 3.6
"""The wavelet's spectrum is cut off this many deviations from its centre, at 0.15 % of its peak."""
PADDING_PERIODS = 3.0


def synchrosqueeze(
    values: FloatArray, rate_hz: float, frequencies_hz: FloatArray, frame_rate_hz: float
) -> FloatArray:
    """Magnitude of the transform of `values` (time, channel), shape (frame, channel, frequency).

    `frequencies_hz` rise by a constant factor, to no more than 5/6 of the frame rate. Energy
    beyond them goes to the nearest one. A cosine of amplitude 1 gives a magnitude of about 1.

    Each wavelet's band is then narrower than the frame rate. Folded into a spectrum of that
    width, a short inverse transform gives exactly the frames that a full one would.
    """
    up, down = Fraction(frame_rate_hz / rate_hz).limit_denominator(1000).as_integer_ratio()
    lead = int(np.ceil(PADDING_PERIODS * rate_hz / frequencies_hz[0] / down))
    blocks = fft.next_fast_len(-(-len(values) // down) + 2 * lead)
    padding = (lead * down, (blocks - lead) * down - len(values))
    padded = np.pad(values.T.astype(np.float32), [(0, 0), padding], "reflect")
    spectrum = fft.rfft(padded, norm="forward")
    size, frames = blocks * down, blocks * up
    wanted = slice(lead * up, lead * up - (-len(values) * up // down))

    octaves = np.log2(frequencies_hz[1] / frequencies_hz[0])
    gain = 2 * np.log(2) * octaves * MORLET_CENTRE / np.sqrt(2 * np.pi)
    squeezed = np.zeros((len(padded), wanted.stop - wanted.start, len(frequencies_hz)), "F")
    cells = np.arange(0, squeezed.size, len(frequencies_hz)).reshape(squeezed.shape[:2])
    for centre_hz in frequencies_hz:
        bins, bins_hz, wavelet = _morlet(centre_hz, rate_hz, size)
        folded = np.zeros((2, len(padded), frames), np.complex64)
        band = spectrum[:, bins] * (float(gain) * wavelet)
        folded[0][:, bins % frames], folded[1][:, bins % frames] = band, band * bins_hz
        transform, turning = fft.ifft(folded, norm="forward", overwrite_x=True)[..., wanted]
        power = transform.real**2 + transform.imag**2 + np.finfo(np.float32).tiny
        instant_hz = np.abs(turning.real * transform.real + turning.imag * transform.imag) / power
        rows = np.log2(np.clip(instant_hz / float(frequencies_hz[0]), 1, None)) / float(octaves)
        rows = np.minimum(rows + 0.5, len(frequencies_hz) - 1).astype(np.intp)
        squeezed.reshape(-1)[cells + rows] += transform
    return np.abs(squeezed).swapaxes(0, 1)


def _morlet(centre_hz: float, rate_hz: float, size: int) -> tuple[np.ndarray, ...]:
    """The bins of a transform of `size` samples that the wavelet reaches; their Hz and gain."""
    bins_hz = fft.rfftfreq(size, 1 / rate_hz).astype(np.float32)
    deviations = MORLET_CENTRE * (bins_hz / float(centre_hz) - 1)
    bins = np.flatnonzero(np.abs(deviations) < MORLET_REACH)
    return bins, bins_hz[bins], np.exp(-(deviations[bins] ** 2) / 2)
