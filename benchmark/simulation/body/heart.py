"""A heart as contact sensors record it, with the motion that it gives the chest."""

from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import ArrayLike

from benchmark.arrays import FloatArray, IntArray, Times
from benchmark.dsp.peaks import refine_peaks
from benchmark.recording import Fiducials, Waveform
from benchmark.simulation.body.beats import BeatSeries
from benchmark.simulation.body.breathing import lung_volume
from benchmark.simulation.body.ecg import limb_leads, wave_times
from benchmark.simulation.body.rhythm import beat_series, given_rhythm
from benchmark.simulation.body.vibration import WallMotion, skin_and_sensor, valve_times
from benchmark.simulation.conditions import NORMAL, Conditions
from benchmark.simulation.randomness import BODY_RATE_HZ, band_noise, stream

ACCELEROMETER_NOISE_M_S2 = 0.003
TILT_M_S2_PER_RAD = 9.81 * 0.7
"""An accelerometer reads a tilt as a change in gravity; this is on a sternum that slopes by 45°."""
SHORTEST_S = 1.0


@dataclass(frozen=True, eq=False)
class Heart:
    """A simulated heart and chest without a radar, as `simulate_heart` returns it.

    Attributes
    ----------
    ecg, scg : Waveform
        The three limb leads in mV, and the seismocardiogram in m/s².
    beats : array of shape (n_beats,)
        The R peaks, in seconds.
    fiducials : dict of arrays
        The times of the extrema of `scg`. MC, AO and AC are maxima, and IM and MO are minima.
    waves : dict of arrays of shape (n_beats,)
        The exact time of each mark that `delineate` looks for, or NaN.
    wall : WallMotion
        How the heartbeat moves the chest wall.
    lung_volume : array of shape (time,)
        The breathing, at the sample rate of `scg`.

    Examples
    --------
    >>> import precordia
    >>> heart = precordia.simulation.simulate_heart(seed=1, duration_s=5)
    >>> len(heart.waves["t_off"]) == len(heart.beats)
    True
    """

    ecg: Waveform
    scg: Waveform
    beats: Times
    fiducials: Fiducials
    waves: dict[str, Times]
    wall: WallMotion
    lung_volume: FloatArray


def simulate_heart(
    seed: int,
    duration_s: float,
    conditions: Conditions = NORMAL,
    beats: BeatSeries | ArrayLike | None = None,
) -> Heart:
    """Simulate the heart of the person whom `simulate` records, without the radar.

    Parameters
    ----------
    seed, duration_s, conditions, beats
        As in `simulate`.

    Returns
    -------
    Heart
        Its signals, and the exact times of its events.

    Examples
    --------
    >>> simulate_heart(seed=1, duration_s=5).ecg.leads
    ('lead_i', 'lead_ii', 'lead_iii')
    """
    if not SHORTEST_S <= duration_s < np.inf:
        raise ValueError(f"duration_s is {duration_s}, but it must be {SHORTEST_S:g} or more")
    lungs = lung_volume(seed, duration_s, conditions)
    if beats is None:
        rhythm = beat_series(seed, lungs, conditions)
    else:
        rhythm = given_rhythm(beats, lungs, conditions)
    waves = wave_times(seed, rhythm, conditions)
    valves = valve_times(seed, rhythm, conditions)
    wall, sensor_m = skin_and_sensor(seed, rhythm, valves, waves["p_peak"], len(lungs), conditions)
    scg = _accelerometer(seed, sensor_m, wall.rotation_rad[:, 0], conditions)
    inside = (rhythm.r_peaks_s >= 0) & (rhythm.r_peaks_s < duration_s)
    return Heart(
        ecg=limb_leads(seed, rhythm, waves, lungs, conditions),
        scg=Waveform(scg, BODY_RATE_HZ),
        beats=rhythm.r_peaks_s[inside],
        fiducials=_label_extrema(scg, valves),
        waves={name: times_s[inside] for name, times_s in waves.items()},
        wall=wall,
        lung_volume=lungs,
    )


def _accelerometer(
    seed: int, sensor_m: FloatArray, pitch_rad: FloatArray, conditions: Conditions
) -> FloatArray:
    outward = np.pad(np.diff(sensor_m, 2), 1, "edge") * BODY_RATE_HZ**2
    outward += conditions.sensor_mismatch * TILT_M_S2_PER_RAD * pitch_rad
    noise = band_noise(stream(seed, "accelerometer"), len(outward), 0.0, 45.0)
    return (outward + conditions.variability * ACCELEROMETER_NOISE_M_S2 * noise).astype(np.float32)


def _label_extrema(scg: FloatArray, valves: dict[str, Times]) -> Fiducials:
    maxima, minima = scipy.signal.find_peaks(scg)[0], scipy.signal.find_peaks(-scg)[0]
    ao = _nearest(maxima, valves["AO"])
    im = _last_before(minima, ao)
    indices = {
        "MC": _last_before(maxima, im),
        "IM": im,
        "AO": ao,
        "AC": _nearest(maxima, valves["AC"]),
        "MO": _nearest(minima, valves["MO"]),
    }
    return {point: refine_peaks(scg, found) / BODY_RATE_HZ for point, found in indices.items()}


def _nearest(extrema: IntArray, due_s: Times) -> IntArray:
    due = due_s * BODY_RATE_HZ
    due = due[(due > extrema[0] - 1) & (due < extrema[-1] + 1)]
    return np.unique(extrema[np.searchsorted((extrema[1:] + extrema[:-1]) / 2, due)])


def _last_before(extrema: IntArray, later: IntArray) -> IntArray:
    places = np.searchsorted(extrema, later) - 1
    return extrema[places[places >= 0]]
