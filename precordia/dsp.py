"""Signal processing for radar and heart signals. Time is axis 0 of every array."""

from typing import TYPE_CHECKING

from precordia._lazy import lazy_exports

if TYPE_CHECKING:
    from benchmark.delineation import delineate as delineate
    from benchmark.dsp.beams import beam_motions_m as beam_motions_m
    from benchmark.dsp.beams import heart_motion_m as heart_motion_m
    from benchmark.dsp.beams import strongest_beams as strongest_beams
    from benchmark.dsp.beat_series import mean_rate_bpm as mean_rate_bpm
    from benchmark.dsp.cycles import cut_beats as cut_beats
    from benchmark.dsp.ellipse import corrected_iq as corrected_iq
    from benchmark.dsp.envelopes import band_envelope as band_envelope
    from benchmark.dsp.envelopes import vibration_envelope as vibration_envelope
    from benchmark.dsp.fibrillation import is_fibrillation as is_fibrillation
    from benchmark.dsp.filters import bandpass as bandpass
    from benchmark.dsp.filters import highpass as highpass
    from benchmark.dsp.filters import lowpass as lowpass
    from benchmark.dsp.filters import resample as resample
    from benchmark.dsp.filters import smooth_second_derivative as smooth_second_derivative
    from benchmark.dsp.hrv import HrvWindows as HrvWindows
    from benchmark.dsp.hrv import Intervals as Intervals
    from benchmark.dsp.hrv import beat_intervals as beat_intervals
    from benchmark.dsp.hrv import find_pauses as find_pauses
    from benchmark.dsp.hrv import hrv_windows as hrv_windows
    from benchmark.dsp.hrv import is_irregular as is_irregular
    from benchmark.dsp.hrv import is_normal as is_normal
    from benchmark.dsp.peaks import peak_times as peak_times
    from benchmark.dsp.rhythm import autocorrelation as autocorrelation
    from benchmark.dsp.rhythm import periodicity as periodicity
    from benchmark.dsp.rhythm import spectral_rate_hz as spectral_rate_hz
    from benchmark.dsp.rhythm_decoder import decode_beats as decode_beats
    from benchmark.dsp.rhythm_decoder import peak_evidence as peak_evidence
    from benchmark.dsp.rhythm_decoder import probability_evidence as probability_evidence
    from benchmark.dsp.single_antenna import single_antenna as single_antenna
    from benchmark.numerics.interpolation import bridge_gaps as bridge_gaps
    from benchmark.numerics.interpolation import sample_at as sample_at
    from benchmark.numerics.phase import circle_centre as circle_centre
    from benchmark.numerics.phase import displacement_m as displacement_m

__getattr__, __dir__, __all__ = lazy_exports(__name__, __file__)
