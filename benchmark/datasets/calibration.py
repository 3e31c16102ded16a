"""The same statistics of simulated and of real people, side by side.

python -m benchmark.datasets.calibration
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from tabulate import tabulate

from benchmark.arrays import FloatArray, Times
from benchmark.datasets.base import Dataset
from benchmark.datasets.replay import ReplayVhd, ao_delays_s
from benchmark.datasets.simulated import Simulated
from benchmark.dsp.filters import bandpass
from benchmark.errors import InputError
from benchmark.numerics.interpolation import sample_at
from benchmark.radar import Radar
from benchmark.recording import Recording
from benchmark.simulation.body.integration import integrate
from benchmark.simulation.randomness import BODY_RATE_HZ

BEAT_S = np.arange(-0.1, 0.6, 0.004)
"""The part of a cycle that is compared, from its R peak."""
PERCENTILES = (10, 50, 90)


@dataclass(frozen=True, eq=False)
class Person:
    scg_beat: FloatArray
    ecg_beat: FloatArray
    values: dict[str, FloatArray | float]


def statistics(recordings: Iterable[Recording]) -> dict[str, FloatArray]:
    """Each quantity's `PERCENTILES` over people, pairs of people or beats."""
    people = [_measure(recording) for recording in recordings]
    pooled = {
        "Correlation of two people's median SCG beats": _pairs([p.scg_beat for p in people]),
        "The same for ECG": _pairs([p.ecg_beat for p in people]),
    }
    for name in people[0].values:
        pooled[name] = np.hstack([person.values[name] for person in people])
    return {name: np.nanpercentile(values, PERCENTILES) for name, values in pooled.items()}


def phase_noise_m(radar: Radar) -> float:
    """White noise on `radar.displacement()`, as RMS, from its level above the heart's band."""
    low_hz, high_hz = 0.3 * radar.rate_hz, 0.45 * radar.rate_hz
    noise_m = bandpass(radar.displacement(), radar.rate_hz, low_hz, high_hz, order=8)
    # The median ignores movements and lost frames; 0.6745 is that of a unit Gaussian's size.
    rms_m = np.median(np.abs(noise_m)) / 0.6745
    return float(rms_m * np.sqrt(radar.rate_hz / 2 / (high_hz - low_hz)))


def _measure(recording: Recording) -> Person:
    scg, ecg, beats = recording.scg, recording.ecg, recording.beats
    assert scg is not None and ecg is not None and beats is not None
    scg_beats = _cut(bandpass(scg.values, scg.rate_hz, 1, 45), scg.rate_hz, beats)
    ecg_beats = _cut(bandpass(ecg.main_lead, ecg.rate_hz, 0.5, 40), ecg.rate_hz, beats)
    median = np.median(scg_beats, axis=0)
    motion_um = 1e6 * integrate(scg.columns, scg.rate_hz, times=2)[:, 0]
    marks = recording.fiducials
    values = {
        "One SCG beat against its owner's median": _pairs([median, *scg_beats])[: len(scg_beats)],
        "Median SCG beat, peak to peak, m/s²": np.ptp(median),
        "Heart rate, bpm": 60 / np.median(np.diff(beats)),
        "R to AO, ms": 1e3 * np.median(ao_delays_s(beats, marks["AO"])) if marks else np.nan,
        "Motion at 1-45 Hz, µm peak to peak in a second": _swing(motion_um, 1, 45),
        "The same at 5-40 Hz": _swing(motion_um, 5, 40),
        "Motion at 18-35 Hz, µm RMS": bandpass(motion_um, BODY_RATE_HZ, 18, 35).std(),
        "Radar phase noise, one chirp and antenna, µm RMS": 1e6 * phase_noise_m(recording.radar),
    }
    return Person(median, np.median(ecg_beats, axis=0), values)


def _cut(values: FloatArray, rate_hz: float, beats: Times) -> FloatArray:
    return sample_at(values, rate_hz, beats[1:-1, None] + BEAT_S)


def _pairs(beats: Sequence[FloatArray]) -> FloatArray:
    return np.atleast_2d(np.corrcoef(beats))[np.triu_indices(len(beats), 1)]


def _swing(motion: FloatArray, low_hz: float, high_hz: float) -> float:
    second = round(BODY_RATE_HZ)
    band = bandpass(motion, BODY_RATE_HZ, low_hz, high_hz)[: len(motion) // second * second]
    return float(np.median(np.ptp(band.reshape(-1, second), axis=1)))


def calibration_table(datasets: Sequence[Dataset]) -> str:
    """A Markdown table with a column for each dataset."""
    columns = [statistics(map(dataset.load, dataset.items())) for dataset in datasets]
    rows = [
        [name, *(" / ".join(map(_rounded, column[name])) for column in columns)]
        for name in columns[0]
    ]
    headers = ["10th / 50th / 90th percentile", *(f"`{dataset.name}`" for dataset in datasets)]
    return tabulate(rows, headers, "github")


def _rounded(value: float) -> str:
    return f"{value:.0f}" if abs(value) >= 10 else f"{value:.2f}"


if __name__ == "__main__":
    try:
        print(calibration_table([ReplayVhd(), Simulated()]))
    except InputError as error:
        raise SystemExit(f"error: {error}") from None
