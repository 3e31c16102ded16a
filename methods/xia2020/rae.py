"""The radar acceleration envelope, RAE, that the paper compares RDH with (II-C)."""

from benchmark.arrays import Times
from benchmark.dsp.peaks import peak_times
from methods.xia2020.acceleration import Raw
from methods.xia2020.constants import PAPER
from methods.xia2020.filters import third_order_integral


def rae_peaks(raw: Raw) -> Times:
    """PRAE. The envelope looks ahead by half a mask, so that its peaks come before the R wave."""
    envelope = third_order_integral(raw.values, PAPER.rae_integration_s)
    return peak_times(envelope, PAPER.rate_hz, PAPER.rae_gap_s) - PAPER.mask_s / 2
