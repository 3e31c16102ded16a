"""The front end that every paper with a single antenna gets on a radar with several."""

import numpy as np

from benchmark.arrays import ComplexArray
from benchmark.radar import Radar

VIBRATION_RATE_HZ = 50.0

DEPARTURE = (
    "The paper uses one antenna. Several antennas are combined into the beam with the strongest "
    "chest vibration, as for every single-antenna paper here. Lost frames are interpolated."
)


def single_antenna(radar: Radar) -> tuple[ComplexArray, int]:
    """Combine the antennas into one, with the weights under which the chest vibrates most.

    Parameters
    ----------
    radar : Radar
        The recording. Lost frames are filled in.

    Returns
    -------
    profiles : complex array of shape (time, range bin)
        One range profile a frame.
    chest_bin : int
        The range bin that vibrates most.

    Examples
    --------
    >>> import precordia
    >>> profiles, chest_bin = single_antenna(precordia.simulation.simulate(1, duration_s=2).radar)
    >>> profiles.shape
    (500, 8)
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
