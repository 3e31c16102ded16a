"""Finds the offset and drift between a capture and a reference, and draws the evidence.

`dsp.clock_fit` does the fitting, with no ranked method, and `ClockFit.doubt` says when it is sure.
A jump in one clock of a few tenths of a second can go unnoticed. These are the measured errors:

    Data                     Recordings   Sure   Largest error when sure   Sure of a wrong pair
    iwr1443 (real, 7 min)             9      9   0.13 s, 46 ppm            0 of 72
    bgt60 (real, 1 min)              44     16   0.15 s, 930 ppm           0 of 462, in series-b
    ltr11 (real, 33 s)                6      2   0.02 s, 110 ppm           0 of 30
    simulated (1 min)                12     12   0.08 s, 215 ppm           not tried

Only the simulated clocks (to ±20 s and ±3,000 ppm) are known independently. The real ones are
compared with each dataset's own fit or alignment. The settings were chosen on other simulated
people, `bgt60` series-a, `ltr11`, and `iwr1443` without subjects 01, 05 and 09.
"""

from dataclasses import dataclass, replace
from pathlib import Path

from benchmark.captures.figures import clock_figure
from benchmark.captures.opening import open_capture
from benchmark.dsp.clock_fit import fit_clock, obstacle_to_fit
from benchmark.formats.manifests.references import fitted_clocks, read_ecg_or_beats
from benchmark.formats.notices import collected, refusal
from benchmark.formats.radars.capture import RadarOptions
from benchmark.formats.reference_signals.leads import Choice
from benchmark.system.output_folder import OutputFolder

FORMAT_VERSION = 1


@dataclass
class Synchronisation:
    """What `align --json` prints. The first two are a manifest's columns of the same names."""

    offset_s: float
    drift_ppm: float
    sure: bool
    doubt: str | None
    beats: int
    """The number of reference beats while the radar ran."""
    contrast: float
    margin: float
    warnings: list[str]
    figure: str
    format_version: int = FORMAT_VERSION


def align_files(
    radar: Path,
    reference: Path,
    options: RadarOptions,
    choice: Choice,
    out: Path,
    drift_ppm: float | None = None,
) -> Synchronisation:
    """`reference` is an ECG or beats. The figure goes into `out`. A given drift is kept."""
    with collected() as messages:
        capture = open_capture(radar, options)
        beats = read_ecg_or_beats(reference, choice)
    if obstacle := obstacle_to_fit(capture.radar, beats.times_s):
        remedy = "Take the offset from an event that both devices saw, and give it as offset_s"
        raise refusal(reference, f"it cannot be aligned with {radar.name}: {obstacle}", remedy)
    fit = fit_clock(capture.radar, beats.times_s, drift_ppm)
    # Rounded first, as the offset makes up for the drift since the radar's time 0.
    fit = replace(fit, drift_ppm=round(fit.drift_ppm, 1) + 0.0)
    offset_s = round(fitted_clocks(radar, capture, beats, fit).offset_s or 0.0, 3)
    radar, reference = radar.absolute(), reference.absolute()
    name = f"{radar.stem[:100]}-{reference.stem[:100]}.png"
    title = f"{radar.name} and {reference.name}: offset {offset_s:.2f} s, "
    title += f"drift {fit.drift_ppm:.0f} ppm ({'not sure' if fit.doubt else 'sure'})"
    OutputFolder(out, f"align {name}").write({name: clock_figure(title, fit)})
    return Synchronisation(
        offset_s,
        fit.drift_ppm,
        sure=not fit.doubt,
        doubt=fit.doubt or None,
        beats=len(fit.beats),
        contrast=round(fit.contrast, 2),
        margin=round(fit.margin, 2),
        warnings=messages,
        figure=str(out / name),
    )
