"""Arctangent demodulation (II-B.1), after correcting the offset and imbalance of I and Q."""

from benchmark.arrays import FloatArray
from benchmark.dsp.ellipse import corrected_iq
from benchmark.dsp.single_antenna import single_antenna
from benchmark.numerics.phase import displacement_m
from benchmark.radar import Radar


def chest_displacement_m(radar: Radar) -> FloatArray:
    """Motion out of the chest, towards the radar, shape (time,)."""
    if radar.motion_m is not None:
        return -radar.displacement()
    profiles, chest_bin = single_antenna(radar)
    return -displacement_m(corrected_iq(profiles[:, chest_bin]), radar.wavelength_m)
