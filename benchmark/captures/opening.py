"""Reads a capture that was named on the command line."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from benchmark import progress
from benchmark.errors import InputError
from benchmark.formats.manifests.manifest import Row, find_manifest, read_manifest
from benchmark.formats.notices import collected, warn
from benchmark.formats.radars.capture import Capture, RadarOptions
from benchmark.formats.radars.reader import is_same_capture, read_capture
from benchmark.runner.execution.display import Display

MANIFEST_DEPTH = 4
"""Number of folders, from the capture's upwards, that are searched for a manifest."""


def completed_options(path: Path, options: RadarOptions) -> tuple[RadarOptions, tuple[str, ...]]:
    """`options` completed from the capture's row in a manifest, and a note if it has such a row."""
    if not (found := listed_row(path)):
        return options, ()
    manifest, row = found
    given = {name: value for name, value in vars(options).items() if value not in (None, "", ())}
    note = f"Settings are taken from its row in {manifest}."
    return replace(row.radar_options(), **given), (note,)


def open_capture(path: Path, options: RadarOptions) -> Capture:
    """Read a capture. Settings missing from `options` come from its row in a nearby manifest."""
    options, notes = completed_options(path, options)
    with progress_bar("capture"):
        capture = read_capture(path, options)
    capture = replace(capture, decisions=(*notes, *capture.decisions))
    if not capture.carrier_known:
        nominal = f"amplitudes are for {capture.radar.carrier_hz / 1e9:g} GHz"
        remedy = "set --carrier-ghz (times and rates do not depend on it)"
        warn(path, f"its carrier is not known, so {nominal}; {remedy}")
    return capture


@contextmanager
def progress_bar(title: str) -> Iterator[None]:
    """Shows what the work in the block announces, on a terminal only."""
    if not sys.stderr.isatty():
        yield
        return
    with Display() as display, display.job(title) as listener:
        progress.listeners.append(listener)
        try:
            yield
        finally:
            progress.listeners.remove(listener)


def listed_row(path: Path) -> tuple[Path, Row] | None:
    """The nearest manifest that lists the capture, and what it says of it."""
    for folder in path.absolute().parents[:MANIFEST_DEPTH] if path.exists() else ():
        if not (manifest := find_manifest(folder)):
            continue
        try:
            # Its warnings are for `run` to give.
            with collected():
                rows = read_manifest(manifest)
        except InputError as error:
            warn(path, f"no settings are taken from the manifest, which is faulty: {error}")
            return None
        for row in rows:
            if is_same_capture(row.files["radar"], path):
                return manifest, row
    return None
