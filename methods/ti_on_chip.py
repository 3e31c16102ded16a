"""What the radar's maker offers out of the box."""

from benchmark import Method, Needs, Radar


class TiOnChip(Method):
    """The heart rate that Texas Instruments' vital-signs demo computed on the chip: the median of
    the estimates in its log. No other method is given them.
    """

    name = "ti-on-chip"
    needs = Needs(on_chip_rate=True)

    def heart_rate(self, radar: Radar, on_chip_bpm: float) -> float:
        return on_chip_bpm
