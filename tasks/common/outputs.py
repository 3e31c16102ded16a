"""Converts a method's output to plain data, or says why it cannot be scored."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from benchmark.arrays import FloatArray
from benchmark.errors import InvalidOutput
from benchmark.recording import LEADS, POINTS, Fiducials, Waveform

LOWEST_RATE_HZ = 1.0
LEAD_BY_NUMERAL = {lead.removeprefix("lead_"): lead for lead in LEADS}


def as_numbers(output: Any, what: str) -> FloatArray:
    """A copy in double precision. `what` completes "it should be ..."."""
    if callable(getattr(output, "detach", None)):
        output = output.detach().cpu()
    try:
        values = np.asarray(output)
    except (TypeError, ValueError) as error:
        raise InvalidOutput(
            f"the output should be {what}, but its rows differ in length"
        ) from error
    if values.dtype.kind not in "iuf":
        kinds = {"c": "complex", "b": "true or false"}
        found = "None" if output is None else f"a {type(output).__name__} of something else"
        raise InvalidOutput(
            f"the output should be {what}, but is {kinds.get(values.dtype.kind, found)}"
        )
    return values.astype(np.float64)


def as_number(output: Any, what: str) -> float:
    """One finite number. `what` names it."""
    number = as_numbers(output, f"a number for {what}")
    if number.size != 1:
        raise InvalidOutput(f"{what} should be one number, not an array of shape {number.shape}")
    if not np.isfinite(number).all():
        raise InvalidOutput(f"{what} is NaN or infinite")
    return float(number.item())


def as_times(output: Any) -> FloatArray:
    """Convert to shape (event,). Disorder and NaNs are kept, so that `check` can report them."""
    times = as_numbers(output, "times in seconds")
    if times.squeeze().ndim > 1 and times.size:
        raise InvalidOutput(f"times should have shape (event,), not {times.shape}")
    return times.ravel()


def as_fiducials(output: Any) -> Fiducials:
    """Convert a mapping or DataFrame whose keys are the points, in upper or lower case."""
    if not callable(getattr(output, "items", None)):
        raise InvalidOutput(
            f"the output should be like {{'AO': times}}, but is a {type(output).__name__}"
        )
    given = {str(point).strip().upper(): times for point, times in output.items()}
    if unknown := sorted(set(given) - set(POINTS)):
        raise InvalidOutput(f"there is no point {unknown[0]}; choose from {', '.join(POINTS)}")
    return {point: as_times(given[point]) for point in POINTS if point in given}


def as_waveform(output: Any, rate_hz: float) -> Waveform:
    """Convert a `Waveform`, an array at `rate_hz`, or a mapping or DataFrame of leads."""
    if hasattr(output, "columns") and hasattr(output, "items"):
        output = dict(output.items())
    if isinstance(output, Mapping):
        output = _joined({name: as_waveform(lead, rate_hz) for name, lead in output.items()})
    if not isinstance(output, Waveform):
        output = Waveform(output, rate_hz)
    values = as_numbers(output.values, "a waveform")
    if values.ndim == 2 and 0 < len(values) <= len(LEADS) < values.shape[1]:
        values = values.T
    if values.ndim not in (1, 2) or 0 in values.shape[1:]:
        raise InvalidOutput(f"a waveform has shape (time,) or (time, lead), not {values.shape}")
    rate_hz, start_s = as_number(output.rate_hz, "rate_hz"), as_number(output.start_s, "start_s")
    if rate_hz < LOWEST_RATE_HZ:
        raise InvalidOutput(f"its rate is {rate_hz:g} Hz; are its times in seconds?")
    leads = _lead_names(output.leads, values.shape[1] if values.ndim == 2 else 1)
    return Waveform(values, rate_hz, start_s, leads)


def _lead_names(given: Any, count: int) -> tuple[str, ...]:
    names = tuple(LEAD_BY_NUMERAL.get(str(name).lower(), str(name)) for name in given)
    if names and not len(set(names)) == len(names) == count:
        raise InvalidOutput(f"it has {count} columns, but names the leads {', '.join(names)}")
    return names or (LEADS if count == len(LEADS) else ())


def _joined(leads: Mapping[Any, Waveform]) -> Waveform:
    clocks = {(len(lead.values), lead.rate_hz, lead.start_s) for lead in leads.values()}
    if len(clocks) != 1:
        raise InvalidOutput("it should have one or more leads, all of one length, rate and start")
    _, rate_hz, start_s = clocks.pop()
    values = np.hstack([lead.columns for lead in leads.values()])
    return Waveform(values, rate_hz, start_s, tuple(leads))
