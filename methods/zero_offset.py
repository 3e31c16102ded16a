"""The control of the synchronisation task."""

from benchmark import Method, Radar, Waveform


class ZeroOffset(Method):
    """Always answers that the two clocks agree. It ignores the radar."""

    name = "zero-offset"
    kind = "control"

    def offset(self, radar: Radar, ecg: Waveform) -> float:
        return 0.0
