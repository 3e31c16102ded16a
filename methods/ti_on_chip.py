"""The heart rate that the radar's own firmware reports."""

from benchmark import Method, Needs, Radar


class TiOnChip(Method):
    """Reports the median of the heart rates that Texas Instruments' vital-signs demo computed on
    the chip and logged. No other method is given these values.
    """

    name = "ti-on-chip"
    needs = Needs(on_chip_rate=True)

    def heart_rate(self, radar: Radar, on_chip_bpm: float) -> float:
        return on_chip_bpm
