"""Radar to electrocardiogram."""

import numpy as np

from benchmark.arrays import Times
from benchmark.delineation import delineate
from benchmark.recording import Waveform
from benchmark.task import Metric
from tasks.common.stretches import beat_period_s, by_stretch, covered, marked_stretches, rising
from tasks.common.waveform_task import SNR, WaveformTask
from tasks.metrics import fidelity, morphology
from tasks.metrics.intervals import interval_costs_ms
from tasks.metrics.matching import mdr_pct
from tasks.metrics.timing import timing_error_pct

WAVE_PEAKS = {"p": "p_peak", "qrs": "r_peak", "t": "t_peak"}


def _timing_metric(name: str, what: str) -> Metric:
    return Metric(
        name=f"{name}_error_pct",
        unit="%",
        better="lower",
        definition=f"Mean error of the {what} over the beat period; a miss counts as 150 ms.",
        source="Xu 2021, eq. 12",
    )


class Ecg(WaveformTask):
    """Reconstruct the continuous ECG from the radar alone. The true beat times are not given."""

    name = "ecg"
    version = 1
    title = "Electrocardiogram"
    control = "mean-beat"
    output = "ecg"
    reference = "ecg"
    unit = "mV"
    band_hz = (0.5, 40.0)
    window_s = 10.0
    excerpt_s = 3.0
    metrics = (
        Metric(
            name="correlation",
            unit="",
            better="higher",
            definition="Median Pearson r over continuous 10 s windows at 0.5-40 Hz, averaged over "
            "the reference's leads. A flat or missing window counts as 0.",
            source="Xu 2021, eq. 14 at lag 0",
            ranks=True,
        ),
        Metric(
            name="cycle_correlation",
            unit="",
            better="higher",
            definition="Median Pearson r over true cycles, each resampled to 200 points.",
            source="Zhang 2024",
        ),
        Metric(
            name="rmse_mv",
            unit="mV",
            better="lower",
            definition="RMS error of the continuous signal, with no rescaling.",
            source="Zhang 2024",
        ),
        SNR,
        Metric(
            name="wed",
            unit="",
            better="lower",
            definition="Weighted event distortion of six durations and four amplitudes, from 0 "
            "to 100. A missed beat counts as 100.",
            source="Xu 2021, eq. 13",
            ranks=True,
        ),
        _timing_metric("p", "P peak"),
        _timing_metric("qrs", "R peak"),
        _timing_metric("t", "T peak"),
        _timing_metric("rr", "RR interval"),
        _timing_metric("qt", "QT interval"),
        Metric(
            name="mdr_pct",
            unit="%",
            better="lower",
            definition="Reference R peaks with no R peak in the prediction within 150 ms.",
            source="Zhang 2024",
        ),
    )

    def further_scores(self, true: Waveform, ours: Waveform, failed: bool) -> dict[str, float]:
        marks = _marks(true)
        leads = list(zip(true.columns.T, ours.columns.T, strict=True))
        cycles = np.array(
            [fidelity.cycle_correlation(*lead, true.rate_hz, marks["r_peak"]) for lead in leads]
        )
        cycles = cycles[np.isfinite(cycles)]
        errors = [
            fidelity.worst_rmse(lead[0]) if failed else fidelity.rmse(*lead) for lead in leads
        ]
        scores = {"rmse_mv": float(np.mean(errors))}
        if len(cycles):
            scores["cycle_correlation"] = -1.0 if failed else float(cycles.mean())
        return scores | _wave_scores(true, ours, marks)


def _marks(ecg: Waveform) -> morphology.Marks:
    """The main lead's waves, in seconds from its first sample."""
    table = delineate(ecg.main_lead, ecg.rate_hz)
    return {str(name): column.to_numpy(float) for name, column in table.items()}


def _wave_scores(true: Waveform, ours: Waveform, marks: morphology.Marks) -> dict[str, float]:
    """The metrics of the ECG's waves. There are none if the reference has no beat period."""

    def stretches(times: Times) -> list[Times]:
        return marked_stretches(times, Waveform(true.main_lead, true.rate_hz))

    beats = stretches(marks["r_peak"])
    if np.isnan(period_s := beat_period_s(beats)):
        return {}
    found = _marks(ours)
    features = morphology.event_features(true.main_lead, true.rate_hz, marks)
    our_features = morphology.event_features(ours.main_lead, ours.rate_hz, found)
    rr_ms = np.concatenate([interval_costs_ms(*run) for run in by_stretch(beats, found["r_peak"])])
    scores = {
        "wed": morphology.wed(features, morphology.of_partners(marks, found, our_features)),
        "rr_error_pct": 100 * float(rr_ms.mean()) / (1000 * period_s),
        "qt_error_pct": morphology.qt_error_pct(marks, found, period_s),
        "mdr_pct": mdr_pct(marks["r_peak"], found["r_peak"]),
    }
    for wave, peak in WAVE_PEAKS.items():
        if waves := stretches(marks[peak]):
            events = covered(waves, rising(found[peak]))
            scores[f"{wave}_error_pct"] = timing_error_pct(*events, period_s)
    return scores
