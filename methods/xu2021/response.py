"""The response matrix (section 5.3.1), and the real planes in which it enters the masks."""

import numpy as np

from benchmark.arrays import ComplexArray, FloatArray
from benchmark.dsp.envelopes import vibration_envelope
from benchmark.dsp.filters import bandpass, resample
from benchmark.numerics.interpolation import Signal
from benchmark.numerics.phase import circle_centre
from benchmark.radar import Radar

PLANES = 3
SIGNED_PLANES = slice(0, 2)
VIBRATION_RATE_HZ = 50.0
BAND_HZ = (0.7, 40.0)
"""Above breathing, and up to the top of the ECG that is scored."""


def response_matrix(radar: Radar) -> tuple[ComplexArray, int]:
    """Eq. 4, shape (time, bin), and the bin that vibrates most.

    A transform whose window and step are one chirp gives the range profiles. Several antennas are
    summed into one, with the weights under which that bin vibrates most.
    """
    profiles = radar.repaired().profiles
    vibration = _vibration(profiles, radar.rate_hz)
    chest_bin = int(np.abs(vibration).sum(axis=(0, 1)).argmax())
    chest = vibration[:, :, chest_bin].astype(complex)
    weights = np.linalg.eigh(chest.conj().T @ chest).eigenvectors[:, -1]
    return weights.astype(np.complex64) @ profiles, chest_bin


def _vibration(profiles: ComplexArray, rate_hz: float) -> ComplexArray:
    """Roughly 8-25 Hz of `profiles`, at a low rate: third differences of short averages."""
    frames = max(1, round(rate_hz / VIBRATION_RATE_HZ))
    whole = profiles[: len(profiles) // frames * frames]
    return np.diff(whole.reshape(-1, frames, *profiles.shape[1:]).mean(axis=1), 3, axis=0)


def response_planes(
    response: ComplexArray, chest_bin: int, rate_hz: float, new_rate_hz: float, range_bins: int
) -> FloatArray:
    """How the echo moves in the bins around the chest, shape (time, plane, bin), sized near 1.

    The planes are its velocity and acceleration round the circle that it draws, and the envelope
    of its vibration, which needs no circle. All grow with the echo's strength, so a suppressed
    peak counts less. Bins that the radar lacks are zeros.
    """
    wanted = chest_bin - range_bins // 2 + np.arange(range_bins)
    exists = (wanted >= 0) & (wanted < response.shape[1])
    echo = response[:, wanted[exists]]
    echo = echo - circle_centre(echo)
    size = np.abs(echo)
    along = size * _change(np.unwrap(np.angle(echo), axis=0))
    moves = np.stack([along, _change(along), vibration_envelope(_change(echo), rate_hz)], axis=1)
    moves = resample(bandpass(moves, rate_hz, *BAND_HZ, order=2), rate_hz, new_rate_hz)
    usual = np.percentile(np.abs(moves), 75, axis=0).max(axis=1, keepdims=True)
    planes = np.zeros((len(moves), PLANES, range_bins), np.float32)
    # A shift of the body is a hundred heartbeats high; asinh keeps it from swamping them.
    planes[:, :, exists] = np.arcsinh(moves / np.where(usual > 0, usual, 1))
    return planes


def _change(values: Signal) -> Signal:
    return np.gradient(values, axis=0)
