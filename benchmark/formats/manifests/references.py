"""The references that a row of a manifest names, on the clock of its radar."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from benchmark.arrays import Times
from benchmark.dsp.clock_fit import ClockFit, fit_clock, obstacle_to_fit
from benchmark.errors import InputError
from benchmark.formats.manifests.alignment import Alignment
from benchmark.formats.manifests.manifest import Row
from benchmark.formats.notices import collected, warn
from benchmark.formats.radars.capture import Capture
from benchmark.formats.reference_signals.beats import (
    beats_of_ecg,
    read_beats,
    read_stamped_beats,
    scorable,
)
from benchmark.formats.reference_signals.leads import Choice, Kind
from benchmark.formats.reference_signals.missing_marks import warn_of_missing_marks
from benchmark.formats.reference_signals.plain_tables import read_beat_labels, read_fiducials
from benchmark.formats.reference_signals.quality import LOWEST_RATE_HZ
from benchmark.formats.reference_signals.reader import read_reference
from benchmark.formats.tables.timestamps import CALENDAR_S
from benchmark.recording import Recording, Waveform

WAVEFORMS: tuple[Kind, ...] = ("ecg", "scg")


class OwnBeats(NamedTuple):
    """A reference's beats on its own clock."""

    column: str
    """The manifest column that would name this file: `ecg` or `beats`."""
    times_s: Times
    clocked: bool


def recording_of(row: Row, capture: Capture) -> Recording:
    """If `offset_s` is `auto` and the fit is not sure, a warning replaces the timed references."""
    rate_bpm = row.settings.get("heart_rate_bpm")
    bare = Recording(row.subject, capture.radar, heart_rate_bpm=rate_bpm, clock=row.clock)
    read = {k: read_reference(row.files[k], k, row.choice(k)) for k in WAVEFORMS if k in row.files}
    marks = _marks(row, capture) if "beats" in row.files else None
    clocks = _clocks(row, capture, marks, read.get("ecg"))
    if clocks is None:
        return bare
    waveforms = {kind: clocks.waveform(row.files[kind], *read[kind]) for kind in read}
    ecg = waveforms.get("ecg")
    if marks is None:
        beats = beats_of_ecg(row.files["ecg"], ecg) if ecg else None
    else:
        path, (_, times_s, clocked) = row.files["beats"], marks
        inside = clocks.events(path, [times_s], clocked)[0] if len(times_s) else times_s
        beats = scorable(path, inside)
        warn_of_missing_marks(path, inside, ecg)
    return replace(
        bare,
        ecg=ecg,
        scg=waveforms.get("scg"),
        beats=beats,
        fiducials=_named_marks(row, "fiducials", read_fiducials, clocks),
        beat_labels=_named_marks(row, "beat_labels", read_beat_labels, clocks),
    )


def read_ecg_or_beats(path: Path, choice: Choice) -> OwnBeats:
    """The beats of a file that is named alone, with nothing to say which of the two it holds."""
    try:
        with collected() as messages:
            ecg, clocked = read_reference(path, "ecg", choice)
            found = _of_ecg(path, ecg, clocked) if ecg.rate_hz >= LOWEST_RATE_HZ else None
    except InputError as error:
        as_ecg = str(error)
    else:
        if found and len(found.times_s):
            for message in messages:
                warn(path, message.removeprefix(f"{path}: "))
            return found
        as_ecg = f"{path}: at {ecg.rate_hz:.4g} Hz, it shows no R peaks."
    try:
        return OwnBeats("beats", *read_beats(path, choice))
    except InputError as error:
        if str(error) == as_ecg:
            raise
        causes = (text.removeprefix(f"{path}: ") for text in (as_ecg, str(error)))
        text = "{}: it reads as neither an ECG nor beats.\nAs an ECG: {}\nAs beats: {}"
        raise InputError(text.format(path, *causes)) from None


def fitted_clocks(path: Path, capture: Capture, beats: OwnBeats, fit: ClockFit) -> Alignment:
    """`fit` in the terms of a manifest, for the radar in `path`."""
    clocks = Alignment(path, capture.start_s, capture.radar.duration_s, None, None, fit.drift_ppm)
    offset_s = clocks.offset_for(fit.origin_s, beats.times_s[0], beats.clocked)
    return replace(clocks, offset_s=offset_s)


def _marks(row: Row, capture: Capture) -> OwnBeats:
    """Summed intervals count from their first beat, unless the row relies on their stamps."""
    path, offset_s = row.files["beats"], row.settings.get("offset_s")
    times_s, clocked, start_s = read_stamped_beats(path, row.choice("beats"))
    if start_s is None or row.fits_offset:
        return OwnBeats("beats", times_s, clocked)
    radar_start_s = capture.start_s or 0.0
    overlap = -times_s[-1] < start_s - radar_start_s < capture.radar.duration_s
    if overlap if offset_s is None else min(offset_s, start_s) > CALENDAR_S:
        cause = "its intervals are summed, and placed by time stamps whose delay is unknown"
        warn(path, f"{cause}; set clock to fitted in recordings.csv to allow for that")
        return OwnBeats("beats", start_s + times_s, True)
    if offset_s is not None and overlap:
        cause = "its intervals are summed, and offset_s counts from its first beat"
        warn(path, f"{cause}, which its stamps put at {start_s - radar_start_s:.2f} s")
    return OwnBeats("beats", times_s, clocked)


def _clocks(
    row: Row, capture: Capture, marks: OwnBeats | None, ecg: tuple[Waveform, bool] | None
) -> Alignment | None:
    path, radar, drift_ppm = row.files["radar"], capture.radar, row.settings.get("drift_ppm")
    if not row.fits_offset:
        offset_s = row.settings.get("offset_s")
        return Alignment(path, capture.start_s, radar.duration_s, offset_s, None, drift_ppm or 0.0)
    if not (beats := marks or (_of_ecg(row.files["ecg"], *ecg) if ecg else None)):
        return None
    if not (doubt := obstacle_to_fit(radar, beats.times_s)):
        fit = fit_clock(radar, beats.times_s, drift_ppm)
        if not (doubt := fit.doubt):
            return fitted_clocks(path, capture, beats, fit)
    cause = f"offset_s is auto, but the fit to {path.name} is not sure: {doubt}"
    remedy = "Run `precordia align` to see why, or give offset_s as a number, which is not checked"
    warn(row.files[beats.column], f"{cause}. The row's reference files are not scored. {remedy}")
    return None


def _of_ecg(path: Path, ecg: Waveform, clocked: bool) -> OwnBeats:
    times_s = beats_of_ecg(path, ecg)
    return OwnBeats("ecg", ecg.times_s[:0] if times_s is None else times_s, clocked)


def _named_marks(
    row: Row, column: str, read: Callable[[Path], dict[str, Times]], clocks: Alignment
) -> dict[str, Times] | None:
    if path := row.files.get(column):
        if points := read(path):
            return dict(zip(points, clocks.events(path, list(points.values())), strict=True))
        warn(path, f"it holds no marks, so its {column} are not scored")
    return None
