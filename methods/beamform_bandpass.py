"""A baseline that estimates the seismocardiogram by signal processing, with no training."""

from benchmark import Method, Needs, Radar, Waveform
from benchmark.dsp.beams import heart_motion_m
from benchmark.dsp.filters import bandpass, smooth_second_derivative


class BeamformBandpass(Method):
    """Chooses the beam and range whose vibration is most like a heartbeat, and outputs its 5-40 Hz
    acceleration as the SCG.
    """

    name = "beamform-bandpass"
    needs = Needs(rate_hz=16.0, band="the start of the SCG's band, 5-8 Hz")

    def scg(self, radar: Radar) -> Waveform:
        outwards_m = -heart_motion_m(radar)
        acceleration = smooth_second_derivative(outwards_m, radar.rate_hz)
        return Waveform(bandpass(acceleration, radar.rate_hz, 5.0, 40.0), radar.rate_hz)
