import numpy as np

from benchmark.simulation.population.arrhythmias import irregular_series
from benchmark.simulation.population.rough_scenes import rough_recording


def test_the_series_cover_the_recording_and_hold_pauses_fast_beats_and_ventricular_ones():
    series = [irregular_series(seed, 24.0) for seed in range(100)]
    assert all(one.times_s[-1] > 24 for one in series)
    intervals_s = [np.diff(one.times_s) for one in series]
    assert 20 < sum(one.max() > 2 for one in intervals_s) < 60
    assert sum(one.min() < 0.4 for one in intervals_s) > 20
    assert sum(one.ventricular.any() for one in series) > 20


def test_a_rough_scene_beats_to_the_given_series():
    series = irregular_series(3, 12.0)
    inside = series.times_s[(series.times_s >= 0) & (series.times_s < 12)]
    assert np.allclose(rough_recording(3, 12.0, False, series).beats, inside, atol=0.003)
