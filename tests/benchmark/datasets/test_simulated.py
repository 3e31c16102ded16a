from dataclasses import replace

import numpy as np
import pytest

from benchmark.datasets.rhythms.dataset import FIRST_SEED, RECORDS
from benchmark.datasets.simulated import SimIwr1443, Simulated, SimVsd
from benchmark.plugins.discovery import find_datasets
from benchmark.simulation import simulate_heart
from benchmark.stress.dataset import StressDataset

PRESETS = {name: cls for name, cls in find_datasets().items() if Simulated in cls.__mro__[1:]}


def test_quick_trains_on_twelve_and_tests_on_twelve_others():
    dataset = Simulated("quick")
    (fold,) = dataset.folds([item.subject for item in dataset.items()], seed=0)
    assert len(fold.training) == len(fold.test) == 12


@pytest.mark.parametrize("profile", ["standard", "paper"])
def test_no_two_datasets_share_a_person(profile):
    datasets = [cls(profile) for cls in (Simulated, *PRESETS.values())]
    seeds = [d.first_seed + item.settings["index"] for d in datasets for item in d.items()]
    seeds += range(FIRST_SEED, FIRST_SEED + sum(map(len, RECORDS.values())))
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


@pytest.mark.parametrize("paper", ["ha2020", "xia2020", "xu2021", "grisot2023", "chen2022"])
def test_a_papers_people_are_still_and_in_sinus_rhythm(paper):
    for person in PRESETS[f"sim-{paper}"].cast:
        assert not person.atrial_fibrillation
        assert person.premature_share == person.movements_per_min == person.lost_share == 0


def test_a_preset_records_the_people_of_its_own_cast():
    dataset = PRESETS["sim-grisot2023"]("quick")
    slow, held = (
        dataset.load(replace(item, settings={**item.settings, "duration_s": 8.0})).radar
        for item in dataset.items()[:2]
    )
    assert np.ptp(held.displacement()) < 0.001 < np.ptp(slow.displacement())


def test_the_imitation_of_iwr1443_has_a_phase_one_lead_and_a_clock_that_is_a_little_off():
    dataset = SimIwr1443("quick")
    recording = dataset.load(dataset.items()[0])
    assert recording.radar.profiles.shape == (3000, 1, 1)
    np.testing.assert_allclose(np.abs(recording.radar.profiles), 1, atol=1e-6)
    assert (recording.references.present, recording.clock) == (("ecg", "beats"), "fitted")
    assert (recording.ecg.values.ndim, recording.ecg.rate_hz) == (1, 125)
    true_s = simulate_heart(dataset.first_seed, 60, dataset.cast[0]).beats
    late_s = recording.ecg.start_s
    assert 0 < abs(late_s) < 0.15
    assert np.abs(recording.beats[:, None] - late_s - true_s).min(axis=1).max() < 1e-9


def test_the_imitation_of_vsd_has_profiles_and_only_a_whole_heart_rate():
    dataset = SimVsd("quick")
    recording = dataset.load(dataset.items()[0])
    assert recording.radar.profiles.shape == (800, 1, 63)
    assert recording.references.present == ("heart_rate_bpm",)
    beats = simulate_heart(dataset.first_seed, 40, dataset.cast[0]).beats
    assert recording.heart_rate_bpm == round(60 * (len(beats) - 1) / (beats[-1] - beats[0]))


def test_whatever_was_published_on_the_first_chest_has_a_later_version():
    papers = [cls for cls in PRESETS.values() if cls not in (SimIwr1443, SimVsd)]
    assert min(cls.version for cls in (Simulated, StressDataset, *papers)) > 1
