"""`precordia.predict`: the vital signs in one capture, as tables."""

import copy
import os
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from benchmark.api.data import radar_options
from benchmark.api.shadowing import project_package
from benchmark.api.threads import one_thread
from benchmark.captures.output_choice import SIGNALS
from benchmark.captures.prediction import DEFAULT_METHOD, Prediction, PredictOptions, analyse
from benchmark.captures.signs.tables import VitalSigns
from benchmark.errors import InputError
from benchmark.formats.notices import InputWarning
from benchmark.method import Method
from benchmark.plugins.in_memory import class_of
from benchmark.radar import Radar
from benchmark.runner.fitted.model import FittedModel
from benchmark.system.files import scratch_folder


@dataclass(frozen=True, eq=False, repr=False)
class Vitals(VitalSigns):
    """What `precordia.predict` returns. Its docstring lists the tables."""

    record: Prediction
    """What `prediction.json` holds, such as the `verdict`, the `summary` and the `warnings`."""
    plot: Callable[[], Figure]
    """Returns the figure that the command saves."""
    ecg: pd.DataFrame | None = None
    scg: pd.DataFrame | None = None
    fiducials: pd.DataFrame | None = None

    def __repr__(self) -> str:
        return "\n".join([self.record.verdict, *self.record.notes])


def predict(
    radar: Radar | str | os.PathLike[str],
    method: str | os.PathLike[str] | type[Method] | Method | FittedModel = DEFAULT_METHOD,
    *,
    outputs: str | Sequence[str] = "vitals",
    out: str | os.PathLike[str] | None = None,
    hrv_window_s: float = 60.0,
    calibrate: str | os.PathLike[str] | None = None,
    offset_s: float | str | None = None,
    trust_reference: bool = False,
    device: str = "cpu",
    **options: Any,
) -> Vitals:
    """Find the beats, heart rate, HRV, pauses and breathing rate in one capture.

    The tables are those that the command `precordia predict` writes. No interval spans a stretch
    that the method cannot read or in which frames were lost. Nothing in them is a diagnosis.

    Parameters
    ----------
    radar : Radar, str or path
        A radar, or a capture in any format that `read_radar` reads.
    method : str, path, Method or FittedModel
        A method's name, its `.py` file or its class, which is trained on the simulator if it needs
        training. An instance, or a model from `load_model`, is used as it is.
    outputs : str or list of str
        As the command's `--outputs`. "all" adds the tables `ecg`, `scg` and `fiducials`.
    out : str or path, optional
        A folder in which to write the command's files too.
    hrv_window_s : float
        The length of each HRV window.
    calibrate : str or path, optional
        A file with this person's ECG or beats, on which the method is calibrated.
    offset_s : float or "auto", optional
        The time of that reference at the radar's first frame.
    trust_reference : bool
        True to calibrate even if the radar contradicts the reference.
    device : str
        Where a network runs: "cpu", "cuda", "mps" or "auto".
    **options
        The options of `read_radar`, if `radar` is a file.

    Returns
    -------
    Vitals
        It prints as a verdict, and its `plot()` returns a figure. Its attributes are DataFrames,
        with times in seconds from the first frame and NaN where there is no answer:

        - `beats`: `time_s`, and `confidence` if the method gives one.
        - `intervals`: `time_s` of the later beat, and `interval_ms`.
        - `normal_intervals`: those of `intervals` from which HRV is computed.
        - `heart_rate`: `time_s` and `heart_rate_bpm`, a row a second.
        - `hrv`: `start_s`, `end_s`, `rmssd_ms`, `sdnn_ms` and `coverage_pct`.
        - `breathing`: `time_s` and `breaths_per_min`, a row every 5 s.
        - `pauses` and `unreadable`: `start_s` and `end_s`.

    Raises
    ------
    InputError
        For bad input, or a capture that the method cannot work on.
    RuntimeError
        If the method fails.

    Examples
    --------
    >>> from dataclasses import replace
    >>> person = replace(precordia.simulation.EASY, heart_rate_bpm=70, breaths_per_min=15)
    >>> radar = precordia.simulation.simulate(seed=1, duration_s=20, conditions=person).radar
    >>> vitals = precordia.predict(radar)
    >>> list(vitals.intervals)
    ['time_s', 'interval_ms']
    >>> bool(abs(vitals.heart_rate.heart_rate_bpm.median() - 70) < 3)
    True
    >>> round(vitals.breathing.breaths_per_min.median())
    15
    """
    if not isinstance(radar, Radar | str | os.PathLike):
        cause = f"`radar` is of type {type(radar).__name__}"
        raise InputError(
            f"{cause}.\n  Give one capture's path, or a Radar such as recording.radar."
        )
    if isinstance(radar, Radar) and options:
        raise InputError(f"{', '.join(options)} can be given only with a file, not with a Radar.")
    given = None
    if not isinstance(method, str | os.PathLike):
        class_of(method.method if isinstance(method, FittedModel) else method)
        # Calibration changes a method, and the caller's own must stay as it is.
        given = copy.deepcopy(method) if calibrate else method
    request = PredictOptions(
        Path("<radar>") if isinstance(radar, Radar) else Path(radar).expanduser(),
        radar_options(options),
        os.fspath(method) if isinstance(method, str | os.PathLike) else "",
        None if out is None else Path(out).expanduser(),
        calibrate=None if calibrate is None else Path(calibrate).expanduser(),
        offset_s=offset_s,
        device=device,
        trust_reference=trust_reference,
        outputs=(outputs,) if isinstance(outputs, str) else tuple(outputs),
        hrv_window_s=hrv_window_s,
    )
    with (
        one_thread(),
        project_package("tasks"),
        project_package("methods"),
        scratch_folder() as scratch,
    ):
        done = analyse(request, scratch, radar if isinstance(radar, Radar) else None, given)
        files = (scratch / f"{name}.csv" for name in SIGNALS)
        signals = {file.stem: pd.read_csv(file) for file in files if file.exists()}
    for message in done.record.warnings:
        warnings.warn(message, InputWarning, stacklevel=2)
    if faults := [f"{output}: {reason}" for output, reason in done.record.failed.items()]:
        raise RuntimeError(f"{done.record.method} failed. {'; '.join(faults)}")
    return Vitals(**vars(done.signs), record=done.record, plot=done.draw, **signals)
