"""The same statistics of simulated and of real people, side by side.

python -m benchmark.datasets.calibration
"""

import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np
import scipy
from tabulate import tabulate

from benchmark.arrays import FloatArray, Times
from benchmark.datasets.base import Dataset
from benchmark.datasets.chest_motion import CREST, RATE, motion_properties
from benchmark.datasets.real.held_out import HELD_OUT
from benchmark.datasets.real.iwr1443 import Iwr1443
from benchmark.datasets.real.small_real import Bgt60
from benchmark.datasets.real.vsd import Vsd
from benchmark.datasets.replay import ReplayVhd, ao_delays_s
from benchmark.datasets.simulated import SimIwr1443, Simulated, SimVsd
from benchmark.delineation import delineate
from benchmark.dsp.filters import bandpass, smooth_second_derivative
from benchmark.errors import InputError
from benchmark.numerics.interpolation import bridge_gaps, sample_at
from benchmark.radar import Radar
from benchmark.recording import Recording, Waveform
from benchmark.simulation.body.integration import integrate
from benchmark.simulation.randomness import BODY_RATE_HZ

BEAT_S = np.arange(-0.1, 0.6, 0.004)
"""The part of a cycle that is compared, from its R peak."""
PERCENTILES = (10, 50, 90)
DELINEATED_S = 25.0
CLEAR_SOUND = 2.0
"""A second heart sound is timed only if it exceeds this multiple of the median envelope."""

SCG_PAIRS = "Correlation of two people's median SCG beats"
ECG_PAIRS = "The same for ECG"
CHEST_PAIRS = "Correlation of two people's median beats of the chest's velocity"
ONSET = "Vibration at half its height, ms after R"
BEFORE_R = "Vibration 20 ms before R, % of its height"
SECOND_SOUND = "Second heart sound, ms after R"
AFTER_T = "Second heart sound, ms after the end of T"
RADAR_AND_SCG = "Radar's acceleration against the SCG at 5-40 Hz, r"
SAME_PHASE = "Agreement of the crest's phase between recordings, 0 to 1"
T_AND_SOUND = "End of T against the second sound, given the rate, r"
LABELS = {ECG_PAIRS: "Correlation of two people's median ECG beats"}
"""Longer row labels, for names that are unclear on their own."""


@dataclass(frozen=True, eq=False)
class Person:
    """One person's median beats and statistics. A beat is empty if its signal is missing."""

    scg_beat: FloatArray
    ecg_beat: FloatArray
    values: dict[str, FloatArray | float]
    velocity_beat: FloatArray = field(default_factory=lambda: np.zeros(0))


def statistics(recordings: Iterable[Recording]) -> dict[str, FloatArray]:
    """Each quantity's `PERCENTILES` over recordings, pairs of them or beats.

    `SAME_PHASE` and `T_AND_SOUND` are one figure each. Some need certain references.
    """
    people = [_measure(recording) for recording in recordings]
    pooled = {}
    for name, beats in (
        (SCG_PAIRS, [person.scg_beat for person in people]),
        (ECG_PAIRS, [person.ecg_beat for person in people]),
        (CHEST_PAIRS, [person.velocity_beat for person in people]),
    ):
        if len(present := [beat for beat in beats if len(beat)]) > 1:
            pooled[name] = _pairs(present)
    for name in dict.fromkeys(name for person in people for name in person.values):
        pooled[name] = np.hstack([person.values.get(name, np.nan) for person in people])
    found = {name: np.nanpercentile(values, PERCENTILES) for name, values in pooled.items()}
    if CREST in pooled:
        found[SAME_PHASE] = np.abs([np.nanmean(np.exp(2j * np.pi * pooled[CREST] / 100))])
    if np.isfinite(pooled.get(AFTER_T, [])).sum() > 3:
        sound_ms = pooled[SECOND_SOUND]
        found[T_AND_SOUND] = _partial_r(sound_ms - pooled[AFTER_T], sound_ms, pooled[RATE])
    return found


def phase_noise_m(radar: Radar) -> float:
    """White noise on `radar.displacement()`, as RMS, from its level above the heart's band."""
    low_hz, high_hz = 0.3 * radar.rate_hz, 0.45 * radar.rate_hz
    noise_m = bandpass(radar.displacement(), radar.rate_hz, low_hz, high_hz, order=8)
    # The median ignores movements and lost frames; 0.6745 is that of a unit Gaussian's size.
    rms_m = np.median(np.abs(noise_m)) / 0.6745
    return float(rms_m * np.sqrt(radar.rate_hz / 2 / (high_hz - low_hz)))


def _measure(recording: Recording) -> Person:
    scg, ecg, beats = recording.scg, recording.ecg, recording.beats
    radar = recording.radar
    velocity_beat: FloatArray = np.zeros(0)
    ecg_beat: FloatArray = np.zeros(0)
    if beats is not None:
        velocity = bandpass(np.gradient(radar.displacement()), radar.rate_hz, 1.5, 15)
        velocity_beat = np.median(_cut(velocity, radar.rate_hz, beats), axis=0)
    if beats is not None and ecg is not None:
        lead = bandpass(_bridged(ecg.main_lead), ecg.rate_hz, 0.5, 40)
        ecg_beat = np.median(_cut(lead, ecg.rate_hz, beats - ecg.start_s), axis=0)
    if scg is None or ecg is None or beats is None:
        return Person(np.zeros(0), ecg_beat, {**motion_properties(recording)}, velocity_beat)
    scg_beats = _cut(bandpass(scg.values, scg.rate_hz, 1, 45), scg.rate_hz, beats)
    median = np.median(scg_beats, axis=0)
    motion_um = 1e6 * integrate(scg.columns, scg.rate_hz, times=2)[:, 0]
    marks = recording.fiducials
    values = {
        "One SCG beat against its owner's median": _pairs([median, *scg_beats])[: len(scg_beats)],
        "Median SCG beat, peak to peak, m/s²": np.ptp(median),
        RATE: 60 / np.mean(np.diff(beats)),
        "R to AO, ms": 1e3 * np.median(ao_delays_s(beats, marks["AO"])) if marks else np.nan,
        "SCG as motion at 1-45 Hz, µm peak to peak in a second": _swing(motion_um, 1, 45),
        "The same at 5-40 Hz": _swing(motion_um, 5, 40),
        "The same at 18-35 Hz, µm RMS": bandpass(motion_um, BODY_RATE_HZ, 18, 35).std(),
        "Radar phase noise, one chirp and antenna, µm RMS": 1e6 * phase_noise_m(radar),
        RADAR_AND_SCG: _radar_against_scg(radar, scg),
        **_heart_sounds(scg, ecg, beats),
        **motion_properties(recording),
    }
    return Person(median, ecg_beat, values, velocity_beat)


def _heart_sounds(scg: Waveform, ecg: Waveform, beats: Times) -> dict[str, float]:
    """Time the heart sounds on the median beat of the SCG's 18-45 Hz envelope."""
    band = bandpass(scg.values.astype(np.float64), scg.rate_hz, 18, 45)
    envelope = np.median(_cut(np.abs(scipy.signal.hilbert(band)), scg.rate_hz, beats), axis=0)
    first = np.where((BEAT_S > -0.02) & (BEAT_S < 0.18), envelope, 0).argmax()
    height = (envelope - envelope.min()) / (envelope[first] - envelope.min())
    found = {
        ONSET: 1e3 * BEAT_S[np.flatnonzero(height[:first] < 0.5).max(initial=0)],
        BEFORE_R: 100 * np.interp(-0.02, BEAT_S, height),
    }
    latest_s = min(0.52, float(np.median(np.diff(beats))) - 0.1)
    late = (BEAT_S > 0.24) & (latest_s > BEAT_S)
    second = np.where(late, envelope, 0).argmax()
    marks = delineate(ecg.main_lead[: round(DELINEATED_S * ecg.rate_hz)], ecg.rate_hz)
    t_ends_s = (marks["t_off"] - marks["r_peak"]).dropna()
    if late[second] and envelope[second] > CLEAR_SOUND * np.median(envelope) and len(t_ends_s):
        found[SECOND_SOUND] = 1e3 * BEAT_S[second]
        found[AFTER_T] = 1e3 * (BEAT_S[second] - t_ends_s.median())
    return found


def _radar_against_scg(radar: Radar, scg: Waveform) -> float:
    seen = smooth_second_derivative(-radar.displacement(), radar.rate_hz)
    worn = sample_at(bandpass(scg.values, scg.rate_hz, 5, 40), scg.rate_hz, radar.times_s)
    return float(np.corrcoef(bandpass(seen, radar.rate_hz, 5, 40), worn)[0, 1])


def _partial_r(one: FloatArray, other: FloatArray, given: FloatArray) -> FloatArray:
    """The partial correlation of `one` and `other`, controlling for `given`, shape (1,)."""
    columns = np.column_stack([one, other, given])
    precision = np.linalg.pinv(np.corrcoef(columns[np.isfinite(columns).all(axis=1)].T))
    return np.array([-precision[0, 1] / np.sqrt(precision[0, 0] * precision[1, 1])])


def _bridged(values: FloatArray) -> FloatArray:
    return bridge_gaps(values, np.isnan(values))


def _cut(values: FloatArray, rate_hz: float, beats: Times) -> FloatArray:
    return sample_at(values, rate_hz, beats[1:-1, None] + BEAT_S)


def _pairs(beats: Sequence[FloatArray]) -> FloatArray:
    return np.atleast_2d(np.corrcoef(beats))[np.triu_indices(len(beats), 1)]


def _swing(motion: FloatArray, low_hz: float, high_hz: float) -> float:
    second = round(BODY_RATE_HZ)
    band = bandpass(motion, BODY_RATE_HZ, low_hz, high_hz)[: len(motion) // second * second]
    return float(np.median(np.ptp(band.reshape(-1, second), axis=1)))


def calibration_table(datasets: Sequence[Dataset]) -> str:
    """A Markdown table with a column for each dataset. It reads nobody of `HELD_OUT`."""
    columns = [
        statistics(
            dataset.load(item)
            for item in dataset.items()
            if item.subject not in HELD_OUT.get(dataset.name, ())
        )
        for dataset in datasets
    ]
    rows = [
        [
            LABELS.get(name, name),
            *(" / ".join(map(_rounded, column.get(name, ()))) for column in columns),
        ]
        for name in dict.fromkeys(name for column in columns for name in column)
    ]
    headers = ["10th / 50th / 90th percentile", *(f"`{dataset.name}`" for dataset in datasets)]
    return tabulate(rows, headers, "github", disable_numparse=True)


def _rounded(value: float) -> str:
    return f"{value:.{0 if abs(value) >= 10 else 1 if abs(value) >= 2 else 2}f}"


def _is_present(dataset: Dataset) -> bool:
    try:
        return bool(dataset.items())
    except InputError as error:
        print(f"{dataset.name} is left out: {error}", file=sys.stderr)
        return False


if __name__ == "__main__":
    every = [Iwr1443(), SimIwr1443(), Vsd(), SimVsd(), Bgt60(), ReplayVhd(), Simulated()]
    try:
        print(calibration_table(list(filter(_is_present, every))))
    except InputError as error:
        raise SystemExit(f"error: {error}") from None
