"""A predicted waveform on its reference's clock and leads, both through the same filter."""

from dataclasses import replace

import numpy as np
from scipy import ndimage

from benchmark.arrays import BoolArray, FloatArray
from benchmark.dsp.filters import bandpass, resample
from benchmark.numerics.interpolation import bridge_gaps
from benchmark.recording import Waveform

LARGEST_VALUE = 1e30
"""Beyond this a value is a numerical accident, and its square could overflow."""

FLAT_S = 0.9
"""A prediction that is constant for this long stays flat, without the filter's ringing."""

DEAD_S = 2.0
"""A reference that stands still this long has a gap: its sensor was off or saturated."""

MARGIN_S = 1.0
SPLINE_ORDER = 5
"""Order of the interpolation. Linear interpolation at 100 Hz would lose 40 % at 30 Hz."""


def measured_part(reference: Waveform, duration_s: float | None = None) -> Waveform | None:
    """Remove flat leads, unmeasured ends, and whatever lies outside 0 to `duration_s`."""
    values = np.where(np.isfinite(reference.columns), reference.columns, np.nan).astype(float)
    if duration_s is not None:
        values[(reference.times_s < 0) | (reference.times_s >= duration_s)] = np.nan
    values[_standing_still(values, reference.rate_hz, DEAD_S)] = np.nan
    alive = (values > np.fmin.reduce(values, axis=0, initial=np.inf)).any(axis=0)
    rows = np.flatnonzero(np.isfinite(values[:, alive]).any(axis=1))
    if not len(rows):
        return None
    return Waveform(
        values[rows[0] : rows[-1] + 1, alive],
        reference.rate_hz,
        float(reference.times_s[rows[0]]),
        tuple(name for name, kept in zip(reference.leads, alive, strict=False) if kept),
    )


def paired_leads(reference: Waveform, predicted: Waveform) -> list[FloatArray | None]:
    """The predicted lead that answers each reference lead, or None.

    Leads pair by name. If no name is shared they pair in order when their numbers agree, and
    otherwise only the two main leads pair.
    """
    columns, count = list(predicted.columns.T), reference.columns.shape[1]
    if set(reference.leads) & set(predicted.leads):
        by_name = dict(zip(predicted.leads, columns, strict=True))
        return [by_name.get(name) for name in reference.leads]
    if len(columns) == count:
        return list(columns)
    main = reference.leads.index("lead_ii") if "lead_ii" in reference.leads else 0
    return [predicted.main_lead if lead == main else None for lead in range(count)]


def aligned(
    reference: Waveform, predicted: Waveform | None, band_hz: tuple[float, float]
) -> tuple[Waveform, Waveform]:
    """Band-pass both waveforms on the reference's clock. The prediction is NaN in either's gaps."""
    true, rate_hz = reference.columns, reference.rate_hz
    ours, flat = np.full(true.shape, np.nan), np.zeros(true.shape, bool)
    if predicted is not None:
        for lead, values in enumerate(paired_leads(reference, predicted)):
            if values is not None:
                one = replace(predicted, values=values)
                ours[:, lead], flat[:, lead] = _on_clock(one, reference)
    ours[np.isnan(true)] = np.nan
    both = np.hstack([true, ours])
    gaps = np.isnan(both)
    bridged = np.column_stack([*map(bridge_gaps, both.T, gaps.T)])
    filtered = bandpass(np.nan_to_num(bridged - bridged[0]), rate_hz, *band_hz)
    true, ours = np.hsplit(np.where(gaps, np.nan, filtered), 2)
    ours[flat & np.isfinite(ours)] = 0
    return replace(reference, values=true), replace(reference, values=ours)


def _on_clock(lead: Waveform, clock: Waveform) -> tuple[FloatArray, BoolArray]:
    """One lead at the times of `clock`, NaN in gaps and beyond its ends; and where it is flat."""
    times_s = clock.times_s - lead.start_s
    reach = np.array([times_s[0] - MARGIN_S, times_s[-1] + MARGIN_S]) * lead.rate_hz
    first, last = np.clip(reach, 0, len(lead.values)).astype(int)
    values, times_s = lead.values[first:last], times_s - first / lead.rate_hz
    gaps = ~(np.abs(values) < LARGEST_VALUE)
    if gaps.all():
        return np.full(len(times_s), np.nan), np.zeros(len(times_s), bool)
    flat = _standing_still(np.where(gaps, np.nan, values), lead.rate_hz, FLAT_S)
    resampled = resample(bridge_gaps(values, gaps), lead.rate_hz, clock.rate_hz)
    positions = np.clip(times_s * clock.rate_hz, 0, len(resampled) - 1)
    ours = ndimage.map_coordinates(resampled, [positions], float, SPLINE_ORDER, mode="mirror")
    frame = np.clip(np.round(times_s * lead.rate_hz) + 1, 0, len(values) + 1).astype(int)
    ours[np.pad(gaps, 1, constant_values=True)[frame]] = np.nan
    return ours, np.pad(flat, 1)[frame]


def _standing_still(values: FloatArray, rate_hz: float, least_s: float) -> BoolArray:
    """Flags the runs of at least `least_s` in which a column of `values` keeps one value."""
    size = 2 * round(least_s * rate_hz / 2) + 1
    steps = np.abs(np.diff(values, axis=0, append=values[-1:]))
    still = steps <= 1e-12 * np.abs(values)
    inside = ndimage.minimum_filter1d(still, size, axis=0)
    return ndimage.maximum_filter1d(inside, size + 2, axis=0) & np.isfinite(values)
