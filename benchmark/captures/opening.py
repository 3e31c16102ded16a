"""Reads a capture that was named on the command line."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from benchmark import progress
from benchmark.errors import InputError
from benchmark.formats.capture import Capture, RadarOptions
from benchmark.formats.manifest import find_manifest, read_manifest
from benchmark.formats.notices import collected, warn
from benchmark.formats.radar import read_capture
from benchmark.runner.display import Display


def open_capture(path: Path, options: RadarOptions) -> Capture:
    """With the settings of its row in a `recordings.csv` beside it, where `options` are silent."""
    listed = _listed_options(path)
    given = {name: value for name, value in vars(options).items() if value not in (None, "", ())}
    with progress_bar("capture"):
        capture = read_capture(path, replace(listed or RadarOptions(), **given))
    if listed:
        source = "Settings are taken from its row in the manifest beside it."
        capture = replace(capture, decisions=(source, *capture.decisions))
    if not capture.carrier_known:
        cause = (
            f"its carrier is not known, so amplitudes are for {capture.radar.carrier_hz / 1e9:g}"
        )
        warn(path, f"{cause} GHz; set --carrier-ghz (times and rates do not depend on it)")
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


def _listed_options(path: Path) -> RadarOptions | None:
    # A fault elsewhere in the manifest is for `run` to report.
    with suppress(InputError, OSError), collected():
        manifest = find_manifest(path.parent)
        for row in read_manifest(manifest) if manifest else ():
            if row.files["radar"].samefile(path):
                return row.radar_options()
    return None
