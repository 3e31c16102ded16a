"""The response matrix (section 5.3.1), and the real planes in which it enters the masks."""

import numpy as np

from benchmark.arrays import ComplexArray, FloatArray
from benchmark.dsp.envelopes import vibration_envelope
from benchmark.dsp.filters import bandpass, resample
from benchmark.dsp.single_antenna import VIBRATION_RATE_HZ as VIBRATION_RATE_HZ
from benchmark.dsp.single_antenna import single_antenna
from benchmark.numerics.interpolation import Signal
from benchmark.numerics.phase import circle_centre
from benchmark.radar import Radar

PLANES = 3
BAND_HZ = (0.7, 40.0)
"""The band that is kept. It starts above breathing and ends with the scored band of the ECG."""


def response_matrix(radar: Radar) -> tuple[ComplexArray, int]:
    """Eq. 4, shape (time, bin), and the bin that vibrates most.

    A transform whose window and step are one chirp gives the range profiles.
    """
    return single_antenna(radar)


def response_planes(
    response: ComplexArray,
    chest_bin: int,
    rate_hz: float,
    new_rate_hz: float,
    range_bins: int,
    centred: bool = False,
) -> FloatArray:
    """How the echo moves in each of `range_bins` bins, shape (time, plane, bin), sized near 1.

    The planes are its velocity and acceleration round the circle that it draws, and the envelope
    of its vibration, which needs no circle. All grow with the echo's strength, so a suppressed
    peak counts less. The bins are rotated to put the chest's in the middle. Of a longer profile
    the nearest are read, and a shorter one is filled up with zeros. `centred` says that the
    static echo has been removed already.
    """
    count = min(range_bins, response.shape[1])
    read = np.clip(chest_bin - count // 2, 0, response.shape[1] - count) + np.arange(count)
    echo = response[:, read]
    echo = echo if centred else echo - circle_centre(echo)
    size = np.abs(echo)
    along = size * _change(np.unwrap(np.angle(echo), axis=0))
    moves = np.stack([along, _change(along), vibration_envelope(_change(echo), rate_hz)], axis=1)
    moves = resample(bandpass(moves, rate_hz, *BAND_HZ, order=2), rate_hz, new_rate_hz)
    usual = np.percentile(np.abs(moves), 75, axis=0).max(axis=1, keepdims=True)
    planes = np.zeros((len(moves), PLANES, range_bins), np.float32)
    # A shift of the body is a hundred heartbeats high; asinh keeps it from swamping them.
    places = (read - chest_bin + range_bins // 2) % range_bins
    planes[:, :, places] = np.arcsinh(moves / np.where(usual > 0, usual, 1))
    return planes


def _change(values: Signal) -> Signal:
    return np.gradient(values, axis=0)
