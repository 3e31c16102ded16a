"""A stretch of a recording, as a recording of its own."""

from dataclasses import replace

from benchmark.arrays import Times
from benchmark.numerics.interpolation import samples_between
from benchmark.recording import Recording, Waveform


def cut(recording: Recording, start_s: float, end_s: float) -> Recording:
    """Cut out the stretch from `start_s` to just before `end_s`, with its first frame at time 0.

    A reference with nothing in the stretch becomes None. So does a mean heart rate, because it
    describes the whole recording.
    """
    radar = recording.radar
    frames = samples_between(start_s, end_s, radar.rate_hz)
    motion_m = None if radar.motion_m is None else radar.motion_m[frames]
    start_s = frames.start / radar.rate_hz

    def waveform(whole: Waveform) -> Waveform | None:
        part = samples_between(start_s - whole.start_s, end_s - whole.start_s, whole.rate_hz)
        first_s = whole.start_s + part.start / whole.rate_hz - start_s
        values = whole.values[part]
        return replace(whole, values=values, start_s=first_s) if len(values) else None

    def events(times: Times) -> Times | None:
        inside = times[(times >= start_s) & (times < end_s)] - start_s
        return inside if len(inside) else None

    stretch = recording.transformed(waveform, events, mean=lambda _: None)
    return replace(
        stretch, radar=replace(radar, profiles=radar.profiles[frames], motion_m=motion_m)
    )
