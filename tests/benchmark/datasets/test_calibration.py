"""Simulated people against figures that were measured on real ones."""

from dataclasses import replace

import numpy as np
import pytest

from benchmark.datasets import calibration
from benchmark.datasets import chest_motion as motion
from benchmark.datasets.calibration import calibration_table, statistics
from benchmark.datasets.real.held_out import HELD_OUT
from benchmark.datasets.real.iwr1443 import Iwr1443
from benchmark.datasets.simulated import CAST, SimIwr1443, SimVsd
from benchmark.simulation import simulate
from benchmark.simulation.sensor.rigs import Rig, antenna_rows

ONE_ANTENNA = Rig(antennas=antenna_rows(1))
IWR1443_MEDIANS = {
    motion.FUNDAMENTAL: 67,
    motion.SECOND_HARMONIC: 31,
    motion.SPAN: 195,
    motion.SHARP_SPAN: 53,
    motion.LIKENESS: 0.5,
    motion.RMSSD: 36,
    motion.HELD: 5.9,
    **dict(zip(motion.BANDS_HZ, (596, 146, 71, 24, 6.5), strict=True)),
}
VSD_MEDIANS = {motion.LINE: 4.6, **dict(zip(motion.BANDS_HZ, (563, 131, 47, 17), strict=False))}


@pytest.fixture(scope="module")
def everyone():
    return statistics(simulate(seed, 10, ONE_ANTENNA, CAST[seed % 12]) for seed in range(48))


@pytest.fixture(scope="module")
def at_rest():
    slow = replace(ONE_ANTENNA, rate_hz=50)
    return statistics(radar_only(simulate(seed, 40, slow)) for seed in range(20))


def radar_only(recording):
    return replace(recording, scg=None)


def test_simulated_people_have_the_statistics_of_real_ones(everyone):
    """The real figures were measured apart from this code, on 38 patients of Yang et al. 2021."""
    correlations = [(-0.35, 0.01, 0.39), (0.34, 0.74, 0.95), (0.34, 0.78, 0.95)]
    sizes = [
        (0.074, 0.144, 0.265),
        (59, 72, 91),
        (35, 47, 88),
        (129, 211, 450),
        (25, 40, 76),
        (0.5, 0.8, 1.4),
        (0.8, 1.5, 2.8),
    ]
    values = [value for name, value in everyone.items() if name != calibration.CHEST_PAIRS]
    np.testing.assert_allclose(values[:3], correlations, atol=0.2)
    np.testing.assert_allclose(np.log(values[3:10]), np.log(sizes), atol=np.log(1.5))


def test_the_fundamental_is_of_real_size_and_twice_the_second_harmonic(at_rest):
    """The medians of iwr1443 and bgt60 are 67 and 46 µm."""
    fundamental_um = at_rest[motion.FUNDAMENTAL][1]
    assert 35 < fundamental_um < 90
    assert fundamental_um > 2 * at_rest[motion.SECOND_HARMONIC][1]


def test_the_chest_is_furthest_out_near_r_in_nearly_everyone(at_rest):
    assert abs(at_rest[motion.CREST][1]) < 15
    assert at_rest[calibration.SAME_PHASE] > 0.75


def test_the_chest_sinks_fastest_when_grisot_found(at_rest):
    assert at_rest[motion.INWARD][1] == pytest.approx(48, abs=25)


def test_vibration_sets_in_at_r(everyone):
    """In the patients it is at half its height after 28 ms, and at 8 % of it 20 ms before R."""
    earliest_ms, usual_ms, _ = everyone[calibration.ONSET]
    assert earliest_ms > 0
    assert usual_ms == pytest.approx(28, abs=12)
    assert everyone[calibration.BEFORE_R][1] < 12


def test_the_second_sound_comes_as_long_after_t_as_in_the_patients(everyone):
    assert everyone[calibration.AFTER_T][1] == pytest.approx(28, abs=15)


def test_the_radars_acceleration_resembles_the_scg_without_being_it(everyone):
    """The unlearned baseline of Ha et al. 2020 reached 0.66 at best."""
    assert 0.3 < everyone[calibration.RADAR_AND_SCG][1] < 0.66


@pytest.mark.parametrize(
    ("imitation", "real"), [(SimIwr1443, IWR1443_MEDIANS), (SimVsd, VSD_MEDIANS)]
)
def test_an_imitation_moves_like_its_real_dataset(imitation, real):
    (people,) = imitation.cast
    found = statistics(radar_only(simulate(seed, 40, imitation.rig, people)) for seed in range(16))
    ratios = {name: found[name][1] / median for name, median in real.items()}
    assert {name: ratio for name, ratio in ratios.items() if not 1 / 1.5 < ratio < 1.5} == {}


def test_the_figures_above_are_those_of_the_real_training_people(real_data):
    real_data("iwr1443")
    dataset = Iwr1443()
    items = [item for item in dataset.items() if item.subject not in HELD_OUT["iwr1443"]]
    found = statistics(map(dataset.load, items))
    medians = {name: found[name][1] for name in IWR1443_MEDIANS}
    assert medians == pytest.approx(IWR1443_MEDIANS, rel=0.1)


def test_the_table_reads_nobody_who_is_set_aside():
    read = []

    class Named(SimVsd):
        name = "vsd"

        def items(self):
            first = super().items()[0]
            return [replace(first, subject=subject) for subject in ("p02", "p03", "p04")]

        def load(self, item):
            read.append(item.subject)
            return super().load(item)

    assert motion.LINE in calibration_table([Named("quick")])
    assert read == ["p02", "p04"]
