import numpy as np
import pytest

from benchmark.dsp.cycles import cut_beats, mean_beat, place_beats, point_delays_s, shifted_points
from benchmark.recording import Waveform

BEATS = np.array([0.5, 1.5, 2.4, 3.5, 4.4])


def pulses(beats, times_s):
    return np.exp(-(((times_s[:, None] - beats) / 0.03) ** 2)).sum(axis=1)


def test_cutting_leaves_out_beats_at_the_ends_and_in_gaps():
    ramp = np.arange(500) / 100
    ramp[240] = np.nan
    cuts = cut_beats(ramp, 100, BEATS, np.array([-0.55, 0.0, 0.65]))
    assert cuts == pytest.approx(np.array([[0.95, 1.5, 2.15], [2.95, 3.5, 4.15]]))


def test_a_mean_beat_placed_at_other_times_is_the_same_pulse_there():
    late = Waveform(7 + pulses(BEATS, 0.1 + np.arange(2500) / 500), 500, start_s=0.1)
    others = np.array([0.4, 1.1, 2.3])
    placed = place_beats(mean_beat([(late, BEATS)]), others, 3.0)
    assert placed.values == pytest.approx(pulses(others, placed.times_s), abs=0.01)


def test_a_recording_with_other_leads_does_not_enter_the_mean():
    lead = pulses(BEATS, np.arange(1250) / 250)
    both = Waveform(np.column_stack([lead, 2 * lead]), 250, leads=("lead_i", "lead_ii"))
    odd = Waveform(100 * lead[:, None], 250, leads=("lead_i",))
    beat = mean_beat([(odd, BEATS), (both, BEATS), (both, BEATS)])
    assert beat.leads == both.leads
    assert beat.values.max(axis=0) == pytest.approx([1, 2], abs=0.01)


def test_a_late_point_belongs_to_its_own_beat_even_when_the_next_is_nearer():
    marks = np.arange(1.0, 20.0, 0.6)
    delays = point_delays_s([(marks, {"MC": marks - 0.05, "MO": marks + 0.4})])
    assert delays == pytest.approx({"MC": -0.05, "MO": 0.4})


def test_shifted_points_stay_within_the_recording():
    points = shifted_points(np.array([0.02, 0.9]), {"MC": -0.05, "AC": 0.3}, duration_s=1.0)
    assert points["MC"] == pytest.approx([0.85])
    assert points["AC"] == pytest.approx([0.32])
