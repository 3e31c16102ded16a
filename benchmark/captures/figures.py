"""The figures of `inspect`, `align` and `predict`."""

import io
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from benchmark.arrays import FloatArray, Times
from benchmark.captures.blocks import lost_stretches_s
from benchmark.captures.signs.tables import VitalSigns, vital_signs
from benchmark.captures.vitals import Vitals
from benchmark.dsp.clock_fit import FAR_S, LAGS_S, ClockFit
from benchmark.dsp.filters import bandpass
from benchmark.formats.radars.capture import Capture
from benchmark.radar import Radar
from benchmark.recording import Fiducials, Waveform

COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00")
"""Okabe and Ito's, which stay apart for colour-blind readers."""
MOST_POINTS = 20_000
EXCERPT_S = 8.0
TITLES = {"scg": "SCG (m/s²)", "ecg": "Estimated ECG (mV)"}


def capture_figure(path: Path, capture: Capture, found: Vitals) -> bytes:
    """Range, I/Q and displacement, as a PNG."""
    radar = capture.radar
    figure = Figure(figsize=(10, 6.5), layout="constrained")
    top = ["range"] * (radar.profiles.shape[2] > 1) + ["iq"] * (radar.motion_m is None)
    rows: Any = [top, ["motion"] * len(top)] if top else [["motion"]]
    axes = figure.subplot_mosaic(rows)
    if "range" in axes:
        _draw_range(axes["range"], radar, found.range_m)
    if "iq" in axes:
        echo = found.echo[:: 1 + len(found.echo) // MOST_POINTS]
        axes["iq"].plot(echo.real, echo.imag, ".", color=COLOURS[0], markersize=2, alpha=0.6)
        axes["iq"].set(title="I/Q of the cell that moves most", xlabel="I", ylabel="Q")
        axes["iq"].set_aspect("equal", adjustable="datalim")
    _draw_motion(axes["motion"], radar, found.displacement_m)
    title = f"{path.absolute().name}: {capture.format}, {radar.rate_hz:.4g} frames/s"
    return png(_titled(figure, title))


def prediction_figure(
    title: str,
    radar: Radar,
    motion_m: FloatArray,
    outputs: Mapping[str, Any],
    shaded: FloatArray,
    calibrated_s: tuple[float, float] | None = None,
) -> bytes:
    """`draw_prediction` as a PNG, for a caller that has the method's outputs alone."""
    signs = vital_signs(radar.duration_s, outputs.get("beats", np.empty(0)), shaded)
    return png(draw_prediction(title, radar, motion_m, outputs, shaded, calibrated_s, signs))


def draw_prediction(
    title: str,
    radar: Radar,
    motion_m: FloatArray,
    outputs: Mapping[str, Any],
    shaded: FloatArray,
    calibrated_s: tuple[float, float] | None,
    signs: VitalSigns,
) -> Figure:
    """The whole capture with its vital signs, then an excerpt of each waveform."""
    known = {
        _draw_heart_rate: len(signs.intervals),
        _draw_hrv: signs.hrv.rmssd_ms.count(),
        _draw_breathing: signs.breathing.breaths_per_min.count(),
    }
    trends = [draw for draw, count in known.items() if count]
    traces = {TITLES[name]: outputs[name] for name in TITLES if name in outputs}
    if "scg" not in outputs and radar.rate_hz > 4:
        pulse_um = 1e6 * bandpass(motion_m, radar.rate_hz, 0.8, 40.0)
        traces = {"Motion over 0.8 Hz (µm)": Waveform(pulse_um, radar.rate_hz)} | traces
    whole = 1 + len(trends)
    figure = Figure(figsize=(10, 0.8 + 1.9 * (whole + len(traces))), layout="constrained")
    axes = list(figure.subplots(whole + len(traces), squeeze=False)[:, 0])
    _draw_motion(axes[0], radar, motion_m)
    for panel, draw in zip(axes[1:], trends, strict=False):
        draw(panel, signs)
        panel.set(xlim=(0, radar.duration_s), xlabel="Time (s)")
    start_s = max(0.0, (radar.duration_s - EXCERPT_S) / 2)
    span_s = (start_s, min(start_s + EXCERPT_S, radar.duration_s))
    for panel, (label, waveform) in zip(axes[whole:], traces.items(), strict=True):
        _draw_excerpt(panel, waveform, span_s, outputs.get("beats", np.empty(0)))
        panel.set(xlim=span_s, xlabel="Time (s), excerpt", ylabel=label)
        panel.ticklabel_format(axis="x", useOffset=False)
    if traces and "fiducials" in outputs:
        _draw_points(axes[whole], next(iter(traces.values())), span_s, outputs["fiducials"])
    marked = [
        (shaded, "0.6", "unreadable"),
        (signs.pauses.to_numpy(), COLOURS[3], "pause"),
        (np.array([calibrated_s] if calibrated_s else []), COLOURS[4], "calibration"),
    ]
    for panel in axes:
        for stretches_s, colour, label in marked:
            _shade(panel, stretches_s, colour, label if panel is axes[0] else "")
    title += "\nThe ECG is an estimate. " if "ecg" in outputs else "\n"
    return _titled(figure, f"{title}Nothing here is a diagnosis.")


def clock_figure(title: str, fit: ClockFit) -> bytes:
    """How well each offset fits, and the radar around each beat on the best clock, as a PNG."""
    figure = Figure(figsize=(10, 7), layout="constrained")
    rows: Any = [["offsets", "offsets"], ["near", "beats"], ["mean", "beats"]]
    axes = figure.subplot_mosaic(rows)
    over_chance = fit.energy * fit.contrast / max(fit.energy.max(), 1e-12)
    for name, reach_s in (("offsets", np.inf), ("near", FAR_S)):
        shown = np.abs(fit.shifts_s) <= reach_s
        axes[name].plot(fit.shifts_s[shown], over_chance[shown], color=COLOURS[0], linewidth=0.9)
        label = "needed to be sure" if name == "offsets" else None
        axes[name].axhline(fit.sure_contrast, color=COLOURS[1], linestyle="--", label=label)
        axes[name].set(xlabel="Change of offset (s)", ylabel="Fit / chance", ylim=(0, None))
    axes["offsets"].set_title("Energy of the beat-triggered mean: one peak should stand out")
    if len(fit.beats) > 1:
        _draw_beats(axes["mean"], axes["beats"], fit)
    return png(_titled(figure, title))


def png(figure: Figure) -> bytes:
    image = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        figure.savefig(image, format="png", dpi=110)
    return image.getvalue()


def _draw_heart_rate(axes: Axes, signs: VitalSigns) -> None:
    each_bpm = 60_000 / signs.intervals.interval_ms
    axes.plot(signs.intervals.time_s, each_bpm, ".", color="0.55", markersize=3, label="each beat")
    series = signs.heart_rate
    axes.plot(series.time_s, series.heart_rate_bpm, color=COLOURS[0], label="mean of 10 s")
    axes.set_ylabel("Heart rate (bpm)")


def _draw_hrv(axes: Axes, signs: VitalSigns) -> None:
    windows = signs.hrv.dropna()
    for name, colour in (("RMSSD", COLOURS[0]), ("SDNN", COLOURS[1])):
        values = windows[f"{name.lower()}_ms"]
        axes.hlines(values, windows.start_s, windows.end_s, colour, linewidth=2, label=name)
    axes.set(ylabel="HRV (ms)", ylim=(0, 1.15 * axes.get_ylim()[1]))


def _draw_breathing(axes: Axes, signs: VitalSigns) -> None:
    rates = signs.breathing.breaths_per_min
    axes.plot(signs.breathing.time_s, rates, ".-", color=COLOURS[2], markersize=4, linewidth=0.9)
    axes.set(ylabel="Breaths a minute", ylim=(0, 1.2 * rates.max()))


def _draw_beats(mean: Axes, stack: Axes, fit: ClockFit) -> None:
    """Each row is the mean of the beats in its stretch of time, which lifts them out of noise."""
    mean.plot(LAGS_S, fit.vibration.mean(axis=0), color=COLOURS[0])
    mean.set(xlabel="Time from R (s)", ylabel="Mean vibration (SD)")
    edges_s = np.linspace(fit.beats[0], fit.beats[-1], 2 + min(len(fit.beats) // 5, 60))
    parts = np.split(fit.vibration, fit.beats.searchsorted(edges_s[1:-1]))
    rows = np.array([part.sum(axis=0) / max(len(part), 1) for part in parts])
    most = max(np.quantile(np.abs(rows), 0.99), 1e-12)
    extent = (LAGS_S[0], LAGS_S[-1], edges_s[-1], edges_s[0])
    stack.imshow(rows, "RdBu_r", aspect="auto", vmin=-most, vmax=most, extent=extent)
    stack.set(xlabel="Time from R (s)", ylabel="Time from the first frame (s)")
    stack.set_title("Beat by beat: stripes should be upright")


def _draw_range(axes: Axes, radar: Radar, range_m: float | None) -> None:
    profiles = radar.profiles[np.flatnonzero(~radar.lost())[:: 1 + radar.frames // 2000]]
    places = radar.ranges_m if range_m is not None else np.arange(len(radar.ranges_m))
    powers = {"all": np.mean(np.abs(profiles) ** 2, axis=0), "moving": profiles.var(axis=0)}
    for colour, (label, power) in zip(("0.5", COLOURS[0]), powers.items(), strict=True):
        decibels = 10 * np.log10(power.mean(axis=0) + 1e-20)
        axes.plot(places, decibels, ".-", color=colour, label=f"{label} echoes")
    if range_m is not None:
        axes.axvline(range_m, color=COLOURS[1], linestyle="--", label=f"{range_m:.2f} m")
    axes.set(title="Echo by range", ylabel="Power (dB)")
    axes.set_xlabel("Channel" if range_m is None else "Range (m)")


def _draw_motion(axes: Axes, radar: Radar, motion_m: FloatArray) -> None:
    shown = slice(None, None, 1 + radar.frames // MOST_POINTS)
    towards_mm = -1e3 * (motion_m - motion_m.mean())
    axes.plot(radar.times_s[shown], towards_mm[shown], color=COLOURS[0], linewidth=0.9)
    axes.set(xlim=(0, radar.duration_s), xlabel="Time (s)", ylabel="Towards radar (mm)")
    axes.set_title("Displacement")
    _shade(axes, lost_stretches_s(radar), COLOURS[1], "lost frames")


def _draw_excerpt(
    axes: Axes, waveform: Waveform, span_s: tuple[float, float], beats: Times
) -> None:
    times_s = waveform.times_s
    shown = (times_s >= span_s[0]) & (times_s <= span_s[1])
    lead = "lead_ii" if "lead_ii" in waveform.leads else next(iter(waveform.leads), None)
    axes.plot(times_s[shown], waveform.main_lead[shown], "0.15", linewidth=0.9, label=lead)
    if len(beats := beats[(beats >= span_s[0]) & (beats <= span_s[1])]):
        height = axes.get_xaxis_transform()
        axes.vlines(beats, 0, 1, "0.7", linewidth=0.8, transform=height, label="beat", zorder=0)


def _draw_points(
    axes: Axes, waveform: Waveform, span_s: tuple[float, float], fiducials: Fiducials
) -> None:
    for colour, (point, marks) in zip(COLOURS, fiducials.items(), strict=False):
        marks = marks[(marks >= span_s[0]) & (marks <= span_s[1])]
        heights = np.interp(marks, waveform.times_s, waveform.main_lead)
        axes.plot(marks, heights, "o", color=colour, markersize=4, label=point)


def _shade(axes: Axes, stretches_s: FloatArray, colour: str, label: str) -> None:
    if len(stretches_s):
        bars = [(start, end - start) for start, end in stretches_s]
        height = axes.get_xaxis_transform()
        axes.broken_barh(bars, (0, 1), transform=height, color=colour, alpha=0.3, label=label)


def _titled(figure: Figure, title: str) -> Figure:
    figure.suptitle(title, parse_math=False)
    for axes in figure.axes:
        axes.spines[["top", "right"]].set_visible(False)
        if axes.get_legend_handles_labels()[0]:
            below = {"loc": "upper center", "bbox_to_anchor": (0.5, -0.2), "ncols": 3}
            beside = {"loc": "upper left", "bbox_to_anchor": (1, 1)}
            place: dict[str, Any] = below if axes.get_label() == "range" else beside
            axes.legend(frameon=False, fontsize="small", **place)
    return figure
