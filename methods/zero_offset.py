"""The control of the synchronisation task."""

from benchmark import Method, Radar, Waveform


class ZeroOffset(Method):
    """Takes the two clocks to agree."""

    name = "zero-offset"
    kind = "control"

    def offset(self, radar: Radar, ecg: Waveform) -> float:
        return 0.0
