import numpy as np
import pytest

from benchmark.datasets.calibration import statistics
from benchmark.datasets.simulated import CAST, Simulated
from benchmark.simulation import simulate
from benchmark.simulation.sensor.rigs import Rig, antenna_rows

PRESETS = {preset.name: preset for preset in Simulated.__subclasses__()}


def test_quick_trains_on_twelve_and_tests_on_twelve_others():
    dataset = Simulated("quick")
    (fold,) = dataset.folds([item.subject for item in dataset.items()], seed=0)
    assert len(fold.training) == len(fold.test) == 12


def test_no_two_datasets_share_a_person():
    datasets = [cls("paper") for cls in (Simulated, *PRESETS.values())]
    seeds = [d.first_seed + item.settings["index"] for d in datasets for item in d.items()]
    assert len(set(seeds)) == len(seeds)
    assert min(seeds) > 10**7


@pytest.mark.parametrize(
    ("name", "carrier_ghz", "antennas", "rate_hz", "distance_m"),
    [
        ("sim-ha2020", 79, 8, 500, 0.35),
        ("sim-xia2020", 5.8, 1, 1000, 0),
        ("sim-xu2021", 79, 1, 500, 1.0),
        ("sim-grisot2023", 79, 4, 625, 0.5),
        ("sim-chen2022", 78.66, 12, 200, 0.45),
    ],
)
def test_a_preset_is_its_papers_rig(name, carrier_ghz, antennas, rate_hz, distance_m):
    dataset = PRESETS[name]("quick")
    item = dataset.items()[0]
    recording = dataset.load(item)
    radar = recording.radar
    assert (radar.carrier_hz / 1e9, len(radar.antennas_m)) == pytest.approx((carrier_ghz, antennas))
    assert radar.rate_hz == rate_hz
    assert radar.ranges_m[radar.profiles.var(axis=0).sum(axis=0).argmax()] == pytest.approx(
        distance_m, abs=0.13
    )
    assert (recording.subject, len(recording.references.present)) == (item.subject, 4)


def test_simulated_people_have_the_statistics_of_real_ones():
    """The real figures were measured apart from this code, on 38 patients of Yang et al. 2021."""
    rig = Rig(antennas=antenna_rows(1))
    measured = statistics(simulate(seed, 10, rig, CAST[seed % 12]) for seed in range(48))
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
    values = list(measured.values())
    np.testing.assert_allclose(values[:3], correlations, atol=0.2)
    np.testing.assert_allclose(np.log(values[3:]), np.log(sizes), atol=np.log(1.5))
