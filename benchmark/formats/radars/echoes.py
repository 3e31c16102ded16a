"""I/Q, range profiles, phase or displacement that are stored as named channels."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from benchmark.arrays import ComplexArray, FloatArray
from benchmark.formats.notices import refusal, warn
from benchmark.formats.radars.capture import Capture, RadarOptions
from benchmark.formats.tables.units import HERTZ, METRES, RADIANS, Label, factor, label_of, unit_of
from benchmark.formats.timeseries.channels import Channel, Key, Signals
from benchmark.numerics.interpolation import bridge_gaps
from benchmark.radar import Radar

IN_PHASE = r"(radar_)?(i|in_?phase|re|real)(_?(data|channel|raw))?"
QUADRATURE = r"(radar_)?(q|quadrature|im|imag)(_?(data|channel|raw))?"
ECHO = r"(radar_)?(iq|echo|profiles|range_profiles)|radar"
MOTION = r"(radar_|chest_)?(displacement|motion|disp)(_?\d+)?"
PHASE = r"(radar_|chest_|total_|unwrapp?e?d?_)?phase(_unwrapped)?"
STEMS = ("i", "q", "radar_i", "radar_q", "displacement")
"""Names by which a table's header is found."""
MOST_ANTENNAS = 16
NOMINAL_CARRIER_HZ = 60e9
"""Stands in for an unknown carrier, which scales displacement and changes no timing."""


def header_stems(options: RadarOptions) -> tuple[str, ...]:
    return (*STEMS, *(label_of(name).stem for name in options.channels))


def echo_capture(signals: Signals, options: RadarOptions, may_be_blank: bool = False) -> Capture:
    """A file with no signal is refused. A part of a live recording `may_be_blank`."""
    channels = signals.chosen(options.channels) or _find(signals)
    unit = unit_of(options.unit) or channels[0].label.unit
    if is_phase := unit in RADIANS:
        channels = [replace(c, read=partial(_unit_echo, c, RADIANS[unit])) for c in channels]
    values, rate_hz, start_s = signals.sampled(channels, "radar", options.rate_hz)
    paired = 2 in (values.shape[-1], values[0].size)
    named_motion = unit in METRES or channels[0] in signals.matching(MOTION)
    motion = not np.iscomplexobj(values) and (named_motion or not paired)
    lost = np.isnan(values).reshape(len(values), -1).any(axis=1)
    if not (may_be_blank or values[~lost].any()):
        cause = f"every sample is {'NaN or empty' if lost.all() else 'zero'}"
        raise refusal(signals.path, cause, "Export the recording again, or leave it out")
    if lost.any():
        first = f"the first at {lost.argmax() / rate_hz:.3f} s"
        fate = "bridged by straight lines" if motion else "marked as lost"
        message = f"{lost.sum():,} of {len(lost):,} frames are missing, {first}. They are {fate}"
        warn(signals.path, message)
    carrier_hz = 1e9 * options.carrier_ghz if options.carrier_ghz else _stored_carrier_hz(signals)
    if motion:
        metres = values.real * [_metres(signals, channel, options) for channel in channels]
        motion_m = bridge_gaps(metres.reshape(len(values), -1), lost)
        points_m = _points_m(signals, motion_m.shape[1])
        radar = Radar.from_motion(motion_m, rate_hz, carrier_hz or NOMINAL_CARRIER_HZ, points_m)
    else:
        profiles = _profiles(signals, values, options)
        geometry = _geometry(signals, *profiles.shape[1:])
        radar = Radar(profiles, rate_hz, carrier_hz or NOMINAL_CARRIER_HZ, *geometry)
    radar.profiles[lost] = 0
    kind = "displacement" if motion else "phase" if is_phase else "I/Q"
    is_cw = kind == "I/Q" and radar.profiles.shape[2] == 1 and not lost.all()
    names = " and ".join(repr(channel.name) for channel in channels[:4])
    return Capture(
        radar,
        f"{kind}, {signals.format}",
        (f"The {kind.replace('I/Q', 'echo')} is taken from {names}.",),
        start_s,
        lost_pct=100 * float(lost.mean()),
        clipped_pct=_clipped_pct(radar.profiles[~lost, 0, 0]) if is_cw else 0.0,
        carrier_known=motion or carrier_hz is not None,
    )


def _unit_echo(phase: Channel, radians: float) -> ComplexArray:
    """An echo with this phase, wrapped or not, and an amplitude of 1."""
    return np.exp(1j * radians * phase.read().real.astype(np.float64))


def _find(signals: Signals) -> list[Channel]:
    in_phase, quadrature = signals.matching(IN_PHASE), signals.matching(QUADRATURE)
    if len(in_phase) == len(quadrature) == 1:
        return in_phase + quadrature
    if found := signals.matching(ECHO)[:1] or signals.matching(MOTION):
        return found
    if len(found := signals.matching(PHASE)) == 1:
        return found
    if len(signals.channels) == 1 and not (in_phase or quadrature):
        return list(signals.channels)
    cause = (
        "it has no pair of columns i and q, and no phase or displacement. "
        f"Its columns are {signals.listing()}"
    )
    remedy = "Rename them, or name them with --channels or under radar_channels in recordings.csv"
    raise refusal(signals.path, cause, remedy)


def _metres(signals: Signals, channel: Channel, options: RadarOptions) -> float:
    unit = unit_of(options.unit) or channel.label.unit
    if unit not in METRES and channel not in signals.matching(MOTION):
        cause = f"{channel.name!r} is not I/Q, and has no unit of displacement or phase"
        remedy = "Give columns i and q; or set --unit (radar_unit) to m, cm, mm, um, rad or deg"
        raise refusal(signals.path, cause, remedy)
    return factor(signals.path, channel.name, unit, METRES, "--unit (radar_unit)")


def _profiles(signals: Signals, values: NDArray[Any], options: RadarOptions) -> NDArray[Any]:
    """Shape (time, antenna, bin), from complex values or from I and Q on the last axis."""
    if not np.iscomplexobj(values):
        pairs = values if values.shape[-1] == 2 else values[..., 0]
        values = (pairs[..., 0] + 1j * pairs[..., 1])[..., None]
    if values.ndim > 4 or (np.abs(values) > 1e18).any():
        cause = f"its echo, of shape {values.shape[:-1]}, has too many axes, or values above 1e18"
        raise refusal(signals.path, cause, "Save it with shape (time, antenna, range bin)")
    if options.iq_order == "qi":
        values = 1j * values.conj()
    if values.shape[2:] == (1,) and _columns_are_antennas(signals, values.shape[1]):
        values = values[..., 0]
    # Several complex channels are antennas.
    bins = values.shape[-2] if values.ndim > 2 else 1
    return np.moveaxis(values, -1, 1).reshape(len(values), -1, bins).astype(np.complex64)


def _columns_are_antennas(signals: Signals, columns: int) -> bool:
    """Whether a matrix's columns are antennas. MATLAB drops a last axis of one range bin."""
    if signals.matching("ranges"):
        return False
    one_range = any(key.label.stem == "ranges" for key in signals.scalars)
    if one_range or any(len(each.read()) == columns for each in signals.matching("antennas")):
        return True
    if signals.format == "MAT" and 1 < columns <= MOST_ANTENNAS:
        cause = f"its {columns} columns are taken as range bins of one antenna"
        warn(signals.path, f"{cause}; if they are antennas, save antennas_m or one ranges_m too")
    return False


def _geometry(signals: Signals, antennas: int, bins: int) -> tuple[FloatArray, FloatArray]:
    """The variables `ranges_m` and `antennas_m`, or zeros for what is unknown."""
    found = []
    for stem, shape in (("ranges", (bins,)), ("antennas", (antennas, 2))):
        channels = signals.matching(stem)
        single = signals.scalars.get(Key(Label(stem, "m")), 0.0)
        stated = channels[0].read().real if channels and shape[0] > 1 else np.full(shape, single)
        if stated.shape != shape or not np.isfinite(stated).all():
            cause = (
                f"{stem}_m has shape {stated.shape} or NaNs, but the echo needs the shape {shape}"
            )
            raise refusal(signals.path, cause, "Save the echo as (time, antenna, range bin)")
        found.append(stated * METRES.get(channels[0].label.unit, 1.0) if channels else stated)
    return found[0], found[1]


def _points_m(signals: Signals, count: int) -> FloatArray | None:
    """The variable `points_m`, if it gives a position for each channel of motion."""
    for channel in signals.matching("points"):
        if channel.label.unit == "m" and (stated := channel.read().real).size == 3 * count:
            return stated.reshape(count, 3) if np.isfinite(stated).all() else None
    return None


def _stored_carrier_hz(signals: Signals) -> float | None:
    for (label, _), value in signals.scalars.items():
        if label.stem in ("carrier", "fc", "carrier_frequency"):
            carrier_hz = value * HERTZ.get(label.unit, 1.0)
            return carrier_hz if 1e8 <= carrier_hz <= 1e12 else None
    return None


def _clipped_pct(echo: ComplexArray) -> float:
    """Percentage of clipped samples, found as a straight edge of the I/Q cloud."""
    clipped = np.zeros(len(echo), bool)
    for across, along in ((echo.real, echo.imag), (echo.imag, echo.real)):
        if len(np.unique(across)) < 32:
            continue
        width = np.ptp(across) / 500
        # Filtering overshoots the limit, so the edge need not be the very extreme.
        for end, inwards in zip(np.quantile(across, [0.002, 0.998]), (15, -15), strict=True):
            edge = np.abs(across - end) < width
            inside = np.abs(across - end - inwards * width) < 5 * width
            if edge.sum() < 20 + 0.8 * inside.sum():
                continue
            # So thin a slice of a circle is under a tenth of its width.
            if np.ptp(np.quantile(along[edge], [0.1, 0.9])) > np.ptp(along) / 8:
                clipped |= edge
    return 100 * float(clipped.mean())
