from dataclasses import replace

import numpy as np
import pytest

from benchmark import Radar
from benchmark.datasets.folder import Folder
from benchmark.datasets.simulated import Simulated
from benchmark.dsp.filters import bandpass
from benchmark.errors import InputError
from benchmark.numerics.interpolation import sample_at
from benchmark.plugins.source_hash import source_files
from benchmark.recording import POINTS
from benchmark.simulation import Conditions, Rig, simulate
from benchmark.simulation.sensor.rigs import antenna_rows
from methods.precordia_net import PrecordiaNet, pretrain, shipped
from methods.precordia_net.frontend import front_end
from methods.precordia_net.training import learning
from methods.precordia_net.training.tuning import fine_tuned
from tasks.metrics.matching import f1

ONE = antenna_rows(1)


@pytest.fixture(scope="module")
def person():
    return simulate(10_101, 20.0)


def correlation(ours, true, band_hz):
    sampled = sample_at(ours.main_lead, ours.rate_hz, true.times_s)
    return np.corrcoef([bandpass(x, true.rate_hz, *band_hz) for x in (sampled, true.main_lead)])[
        0, 1
    ]


def outputs(method, radar):
    return [
        method.beats(radar),
        method.beat_confidence(radar),
        method.unreadable(radar),
        method.scg(radar).values,
        method.ecg(radar).values,
        *method.fiducials(radar).values(),
    ]


def test_unfitted_it_gives_all_five_outputs_of_a_person_it_has_not_met(person):
    method, radar = PrecordiaNet(), person.radar
    assert f1(person.beats, method.beats(radar)) > 0.97
    assert method.beat_confidence(radar).mean() > 0.9
    assert np.diff(method.unreadable(radar)).sum() < 1
    scg = method.scg(radar)
    assert correlation(scg, person.scg, (5, 40)) > 0.8
    assert 0.5 < scg.values.std() / person.scg.values.std() < 2
    assert method.ecg(radar).leads == person.ecg.leads
    late = replace(person.ecg, start_s=1.3)
    assert method.offset(radar, late) == pytest.approx(1.3, abs=0.05)


@pytest.mark.parametrize("point", POINTS)
def test_unfitted_it_times_each_valve_event_within_5_ms(person, point):
    times = PrecordiaNet().fiducials(person.radar)[point]
    assert np.median(np.abs(person.fiducials[point][:, None] - times).min(axis=1)) < 0.005


@pytest.mark.parametrize("seed", [10_101, 10_103, 10_104])
def test_the_valve_events_of_every_beat_are_in_order(seed):
    marks = PrecordiaNet().fiducials(simulate(seed, 12.0, Rig(60e9, 2e9, 100.0, ONE, 1)).radar)
    mc, im, ao = (marks[point] for point in ("MC", "IM", "AO"))
    inner = im[(im > 0.5) & (im < 11.5)]
    assert len(inner) > 5
    assert (inner - mc[np.searchsorted(mc, inner) - 1] < 0.3).all()
    assert (ao[np.searchsorted(ao, inner)] - inner < 0.3).all()


@pytest.mark.parametrize(
    ("rig", "conditions"),
    [
        (Rig(5.8e9, 0.0, 1000.0, ONE, 1, snr_db=68.0), Conditions()),
        (Rig(61e9, 0.0, 500.0, ONE, 1, ac_coupling_hz=2.0), Conditions()),
        pytest.param(
            Rig(60e9, 2e9, 20.0, ONE, 1),
            Conditions(),
            marks=pytest.mark.xfail(
                strict=True, reason="F1 is 0.65: half of this person's beats are lost in noise."
            ),
        ),
        (Rig(), Conditions(atrial_fibrillation=True)),
        (Rig(), Conditions(heart_rate_bpm=140, lost_share=0.03)),
    ],
    ids=["short arc", "AC coupled", "20 frames a second", "fibrillation", "fast, with losses"],
)
def test_unfitted_it_finds_beats_on_other_radars_and_rhythms(rig, conditions):
    recording = simulate(10_101, 20.0, rig, conditions)
    assert f1(recording.beats, PrecordiaNet().beats(recording.radar)) > 0.8


@pytest.mark.parametrize("scale", [0.0, 1.0], ids=["zeros", "noise"])
@pytest.mark.parametrize(("rate_hz", "duration_s"), [(15.0, 3.0), (250.0, 20.0)])
def test_an_empty_room_is_unreadable_and_every_output_is_finite(scale, rate_hz, duration_s):
    noise = np.random.default_rng(0).normal(size=(round(rate_hz * duration_s), 2)) @ [1, 1j]
    radar, method = Radar.from_iq(scale * noise, rate_hz, 60e9), PrecordiaNet()
    assert all(np.isfinite(output).all() for output in outputs(method, radar))
    assert np.diff(method.unreadable(radar)).sum() > 0.9 * duration_s


def test_a_gap_in_the_capture_is_marked_and_the_rest_is_not(person):
    profiles = person.radar.profiles.copy()
    profiles[8 * 250 : 13 * 250] = 0
    stretches = PrecordiaNet().unreadable(replace(person.radar, profiles=profiles))
    lengths_s = np.diff(stretches).ravel()
    assert stretches[lengths_s.argmax()] == pytest.approx([8.0, 13.0], abs=1.5)
    assert lengths_s.sum() - lengths_s.max() < 1


def test_fitting_learns_another_mark_and_leaves_unfitted_outputs_as_shipped(person):
    later = replace(person, beats=person.beats + 0.08, ecg=None, scg=None, fiducials=None)
    method = PrecordiaNet.create("quick")
    method.fit([later, later])
    errors_s = np.abs(method.beats(person.radar) - later.beats[:, None]).min(axis=1)
    assert np.median(errors_s) < 0.025
    assert method.tuned.delay_s == pytest.approx(0.08, abs=0.025)
    assert method.parameter_count() < 500_000
    assert np.array_equal(method.scg(person.radar).values, PrecordiaNet().scg(person.radar).values)


def test_fitting_copes_with_sparse_references():
    short = simulate(10_102, 5.0)
    gappy = np.where(np.abs(short.scg.times_s - 2) < 0.5, np.nan, short.scg.values)
    training = [
        replace(
            short,
            beats=None,
            scg=None,
            ecg=replace(short.ecg, values=short.ecg.main_lead, leads=()),
            fiducials=None,
        ),
        replace(
            short,
            beats=None,
            ecg=None,
            scg=replace(short.scg, values=gappy),
            fiducials={"AO": short.fiducials["AO"]},
        ),
    ]
    method = PrecordiaNet.create("quick")
    method.fit(training)
    assert list(method.fiducials(short.radar)) == ["AO"]
    assert method.ecg(short.radar).values.ndim == 1
    assert np.isfinite(method.scg(short.radar).values).all()


def training_set(*recordings):
    return [(one, front_end(one.radar).channels) for one in recordings]


def test_one_seed_gives_one_fit():
    training, start = training_set(simulate(10_102, 5.0)), shipped.load().weights
    first, second = (fine_tuned(start, training, "quick", seed=3).weights for _ in range(2))
    assert all(np.array_equal(first[name], second[name]) for name in start)
    assert not np.array_equal(first["taps"], start["taps"])


def test_the_shipped_weights_are_kept_if_two_subjects_contradict_each_other(person):
    contrary = replace(person, subject="contrary", beats=person.beats + 0.3)
    assert (
        fine_tuned(shipped.load().weights, training_set(contrary, person), "quick", seed=0) is None
    )


def test_it_is_small_and_its_hash_covers_the_weights_but_not_the_simulator():
    assert PrecordiaNet().parameter_count() < 500_000
    assert shipped.PATH.stat().st_size < 2e6
    files = source_files(PrecordiaNet)
    assert shipped.PATH.resolve() in files
    assert not [path for path in files if "simulation" in path.parts or path.stem == "pretrain"]


def test_pretraining_shares_no_seed_with_a_dataset():
    assert pretrain.SEEDS[-1] < min(d.first_seed for d in (Simulated, *Simulated.__subclasses__()))


def test_weights_of_another_version_are_refused_with_the_remedy(tmp_path):
    np.savez(tmp_path / "old.npz", version=0)
    with pytest.raises(InputError, match=r"(?s)old\.npz.*pretrain"):
        shipped.load(tmp_path / "old.npz")


@pytest.mark.slow
def test_pretraining_writes_a_model_like_the_shipped_one(tmp_path):
    pretrain.pretrain(tmp_path / "new.npz", subjects=8, steps=2)
    new, old = shipped.load(tmp_path / "new.npz"), shipped.load()
    assert {k: v.shape for k, v in new.weights.items()} == {
        k: v.shape for k, v in old.weights.items()
    }
    assert new.verifier.keys() == old.verifier.keys()
    assert np.corrcoef(new.ecg_beat.main_lead, old.ecg_beat.main_lead)[0, 1] > 0.9


def test_unfitted_it_reads_a_real_cw_radar(real_data):
    folder = Folder(real_data("ltr11"), "standard")
    recordings = [folder.load(item) for item in folder.items()]
    assert np.mean([f1(one.beats, PrecordiaNet().beats(one.radar)) for one in recordings]) > 0.9


def test_weights_saved_by_the_first_release_still_load_and_read(tmp_path, monkeypatch, person):
    """That file had these arrays, with a confidence of four signs."""
    now, path = shipped.load(), tmp_path / "first.npz"
    others = {"ecg_beat": now.ecg_beat.values, "calibration": np.array([1.0, 0.5, 0.2, 0.4, 0.3])}
    assert (len(now.weights), now.weights["trunk.down.0.0.weight"].shape) == (87, (32, 10, 1, 6))
    np.savez_compressed(path, **now.weights, **others, version=1)
    model = shipped.load(path)
    monkeypatch.setattr(shipped, "load", lambda: model)
    assert f1(person.beats, PrecordiaNet().beats(person.radar)) > 0.97
    assert PrecordiaNet().beat_confidence(person.radar).mean() > 0.9


def test_the_network_gives_the_same_in_chunks_as_in_one_piece(monkeypatch):
    channels, weights = np.random.default_rng(0).normal(size=(3001, 10)), shipped.load().weights
    whole = learning.run(weights, channels)
    monkeypatch.setattr(learning, "CHUNK", 1024)
    assert np.abs(learning.run(weights, channels) - whole).max() < 1e-3
