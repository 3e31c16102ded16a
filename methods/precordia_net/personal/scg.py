"""One person's SCG: the network's, blended with their own mean beat."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import optimize

from benchmark.arrays import FloatArray, Times
from benchmark.dsp.cycles import mean_beat, place_beats
from benchmark.learning.calibration import reference_delay_s
from benchmark.learning.targets import on_radar_clock
from benchmark.numerics.interpolation import delayed
from benchmark.recording import Waveform
from methods.precordia_net.frontend import SCG_BAND_HZ


@dataclass(frozen=True, eq=False)
class ScgBlend:
    beat: Waveform
    delay: int
    """Samples by which the reference follows the network's SCG."""
    weights: FloatArray
    """The weights of the network's SCG and of the mean beat."""

    def apply(self, network: Waveform, beats: Times) -> Waveform:
        return replace(network, values=self.parts(network, beats) @ self.weights)

    def parts(self, network: Waveform, beats: Times) -> FloatArray:
        placed = place_beats(self.beat, beats, network.duration_s).values
        return np.column_stack([delayed(network.values, self.delay), placed])


def scg_blend(network: Waveform, beats: Times, reference: Waveform) -> ScgBlend | None:
    """The blend that fits `reference` best by least squares; None if it holds nothing to fit."""
    rate_hz, lead = network.rate_hz, replace(reference, values=reference.main_lead, leads=())
    true = on_radar_clock(lead, SCG_BAND_HZ, rate_hz, network.duration_s)[:, 0]
    if not (known := np.isfinite(true)).any():
        return None
    beat = mean_beat([(Waveform(true, rate_hz), beats)], rate_hz)
    blend = ScgBlend(beat, round(rate_hz * reference_delay_s(network, lead)), np.ones(2))
    # A knock on the sensor would otherwise decide the weights.
    known &= np.abs(true) <= np.percentile(np.abs(true[known]), 99.5)
    weights, _ = optimize.nnls(blend.parts(network, beats)[known], true[known])
    return replace(blend, weights=weights) if weights.any() else None
