import numpy as np

from benchmark.simulation import DEFAULT_RIG, NORMAL, simulate, simulate_heart
from benchmark.simulation.scene import scene_reflectors
from benchmark.simulation.sensor.adc import adc_samples, range_fft
from benchmark.simulation.sensor.echo import range_profiles


def test_a_recording_against_real_time(timed, record):
    recording, seconds = timed(lambda: simulate(1, 60))
    record("Simulating the default rig", "real time", recording.radar.duration_s / seconds, "50")
    assert recording.radar.profiles.shape == (15_000, 12, 8)


def test_direct_profiles_against_chirps(side_by_side):
    rig, heart = DEFAULT_RIG, simulate_heart(1, 4)
    reflectors = scene_reflectors(1, heart.wall, heart.lung_volume, rig, NORMAL)
    ranges_m = rig.ranges_m(rig.distance_m)
    bins = np.round(ranges_m / rig.bin_m).astype(int)
    fast, slow = side_by_side(
        "Direct range profiles",
        "ADC samples chirp by chirp, then an FFT",
        lambda: range_profiles(reflectors, rig, ranges_m, 1000),
        lambda: range_fft(adc_samples(reflectors, rig))[..., bins],
    )
    assert np.linalg.norm(fast - slow) < 0.06 * np.linalg.norm(slow)
