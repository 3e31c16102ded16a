from dataclasses import replace

import numpy as np
import pytest

from benchmark import Radar
from benchmark.dsp.filters import bandpass
from benchmark.errors import Unsupported
from benchmark.numerics.interpolation import sample_at
from methods.ha2020 import NoTranslator, OracleStretchedTemplate, RfScg, StretchedTemplate
from methods.ha2020.stretched_template import usual_share
from tests.methods.ha2020 import scenes


@pytest.fixture(scope="module")
def unseen():
    return scenes.recording(9, bpm=76)


@pytest.fixture(scope="module")
def training():
    return [scenes.recording(seed, bpm) for seed, bpm in enumerate([62, 85])]


@pytest.fixture(scope="module")
def fitted(training):
    return scenes.briefly_trained(RfScg, training, steps=150)


def correlation(scg, truth):
    expected = sample_at(truth.values, truth.rate_hz, scg.times_s - truth.start_s)
    return np.corrcoef(*(bandpass(v, scg.rate_hz, 5, 40) for v in (scg.values, expected)))[0, 1]


def share_found(found, truth, within_s):
    return np.mean(np.abs(found[:, None] - truth).min(axis=0) < within_s)


def reports(method):
    return dict(vars(method)["_reports"])


def test_the_translator_learns_a_filter_that_the_differentiator_lacks(fitted, unseen):
    scg = fitted.scg(unseen.radar)
    assert correlation(scg, unseen.scg) > 0.85
    assert scg.values.std() == pytest.approx(unseen.scg.values.std(), rel=0.3)
    assert correlation(NoTranslator.create().scg(unseen.radar), unseen.scg) < 0


def test_all_five_points_are_timed_on_an_unseen_subject(fitted, unseen):
    found = fitted.fiducials(unseen.radar)
    for point, truth in unseen.fiducials.items():
        assert share_found(found[point], truth, 0.01) > 0.8, point
        assert len(found[point]) <= len(truth) + 1


def test_a_burst_of_movement_is_blanked_and_its_share_reported(fitted, unseen):
    times_s = unseen.radar.times_s
    shaking = 2 * np.sin(2 * np.pi * 9 * times_s) * (np.abs(times_s - 7) < 0.5)
    profiles = unseen.radar.profiles * np.exp(1j * shaking)[:, None, None]
    radar = replace(unseen.radar, profiles=profiles)
    scg = fitted.scg(radar)
    assert np.array_equal(scg.values == 0, (scg.times_s >= 6) & (scg.times_s < 8))
    assert reports(fitted)["fence_rejected_pct"] == pytest.approx(100 * 2 / 16)
    assert not (np.abs(fitted.beats(radar) - 7) < 1).any()


def test_with_only_ao_marks_it_gives_only_ao(training, unseen):
    marked, other = training
    recordings = [
        replace(marked, fiducials={"AO": marked.fiducials["AO"]}),
        replace(other, fiducials=None),
    ]
    found = scenes.briefly_trained(RfScg, recordings, steps=100).fiducials(unseen.radar)
    assert list(found) == ["AO"]
    assert share_found(found["AO"], unseen.fiducials["AO"], 0.01) > 0.8


def test_without_an_scg_to_train_on_it_gives_beats_and_refuses_the_rest(training, unseen):
    method = RfScg.create()
    method.fit([replace(recording, scg=None) for recording in training])
    assert share_found(method.beats(unseen.radar), unseen.fiducials["AO"], 0.03) > 0.8
    assert "segmentation" in reports(method)["beats"]
    for output in (method.scg, method.fiducials):
        with pytest.raises(Unsupported, match="needs an SCG"):
            output(unseen.radar)


@pytest.mark.parametrize("rate_hz", [36.0, 2000.0])
def test_one_antenna_gives_beats_at_any_rate_and_says_that_it_cannot_steer(rate_hz):
    beats, heart_m = scenes.heartbeat(70, 16, np.random.default_rng(0), rate_hz)
    outward_m = heart_m + scenes.breathing_m(len(heart_m), rate_hz)
    echo = 3 + np.exp(-4j * np.pi * outward_m / scenes.WAVELENGTH_M)
    method = RfScg.create()
    found = method.beats(Radar.from_iq(echo, rate_hz, scenes.CARRIER_HZ))
    kept = 1 - reports(method)["fence_rejected_pct"] / 100
    assert share_found(found, beats + scenes.DELAYS_S["AO"], 0.08) > 0.85 * kept > 0.6
    assert "one antenna" in reports(method)["beamformer"]


def test_the_cardiac_channel_is_found_among_extracted_motions(fitted):
    rng = np.random.default_rng(3)
    beats, heart_m = scenes.heartbeat(70, 16, rng)
    motion_m = rng.normal(0, 1e-6, (len(heart_m), 7))
    motion_m[:, 6] -= heart_m
    found = fitted.beats(Radar.from_motion(motion_m, scenes.RATE_HZ, scenes.CARRIER_HZ))
    assert share_found(found, beats + scenes.DELAYS_S["AO"], 0.02) > 0.8


def test_a_blank_radar_gives_finite_output(fitted, unseen):
    blank = replace(unseen.radar, profiles=np.zeros_like(unseen.radar.profiles[:1000]))
    assert np.isfinite(fitted.scg(blank).values).all()
    assert len(fitted.beats(blank)) == 0


def test_the_stretched_template_places_points_on_its_own_segmentation(training, unseen):
    method = StretchedTemplate.create()
    method.fit(training)
    found = method.fiducials(unseen.radar)
    assert share_found(found["AO"], unseen.fiducials["AO"], 0.02) > 0.8
    assert share_found(found["AC"], unseen.fiducials["AC"], 0.07) > 0.8


def test_the_oracle_stretches_the_learned_share_over_each_true_cycle(unseen):
    beats = np.arange(1.0, 15.0)
    method = OracleStretchedTemplate.create()
    method.fit([replace(unseen, beats=beats, fiducials={"AC": beats + 0.4})])
    truth = replace(unseen.references, beats=np.array([1.0, 1.5, 3.5]))
    found = method.fiducials(unseen.radar, truth)
    assert list(found) == ["AC"]
    assert found["AC"] == pytest.approx([1.2, 2.3, 4.3])


def test_a_point_on_both_sides_of_the_cycles_start_is_not_put_in_its_middle():
    assert usual_share(np.array([0.97, 1.98, 3.01, 4.02])) == pytest.approx(-0.005)
