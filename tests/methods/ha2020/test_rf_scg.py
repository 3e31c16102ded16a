import copy
from dataclasses import replace

import numpy as np
import pytest

from benchmark import Radar, Waveform
from benchmark.dsp.filters import bandpass
from benchmark.errors import Unsupported
from benchmark.numerics.interpolation import sample_at
from methods.ha2020 import (
    NoTranslator,
    OracleStretchedTemplate,
    RfScg,
    RfScgDecoded,
    RfScgScratch,
    StretchedTemplate,
)
from methods.ha2020.front_end import cardiac_reflection
from methods.ha2020.labeller import label
from methods.ha2020.stretched_template import usual_share
from methods.ha2020.translator import translate
from tests.methods.ha2020 import scenes


@pytest.fixture(scope="module")
def unseen():
    return scenes.recording(9, bpm=76)


@pytest.fixture(scope="module")
def training():
    return [scenes.recording(seed, bpm) for seed, bpm in enumerate([62, 85])]


@pytest.fixture(scope="module")
def fitted(training):
    return scenes.briefly_trained(RfScgScratch, training, steps=150)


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


def test_shuffling_its_input_ruins_each_network(fitted, unseen):
    sizes, shuffled = fitted.sizes, np.random.default_rng(0).permutation
    reflection = cardiac_reflection(unseen.radar, sizes.matching)
    mixed = replace(reflection, acceleration=shuffled(reflection.acceleration))
    scg = Waveform(translate(mixed, fitted.translator, sizes.translator), sizes.rate_hz)
    assert abs(correlation(scg, unseen.scg)) < 0.2
    marks = label(
        shuffled(fitted.scg(unseen.radar).values), reflection, fitted.labeller, sizes.labeller
    )
    assert share_found(np.append(marks["AO"], -1), unseen.fiducials["AO"], 0.01) < 0.2


def test_the_decoder_times_every_point_and_supplies_no_beat_in_a_burst(fitted, unseen):
    decoded = type("Brief", (RfScgDecoded,), {"sizes": fitted.sizes})()
    vars(decoded).update(vars(fitted))
    for point, found in decoded.fiducials(unseen.radar).items():
        assert share_found(found, unseen.fiducials[point], 0.015) > 0.8, point
    for method in (decoded, RfScgDecoded()):
        beats, true = method.beats(shaken(unseen.radar)), unseen.fiducials["AO"]
        assert share_found(beats, true[np.abs(true - 7) > 1.5], 0.1) > 0.9
        assert np.abs(beats - 7).min() > 0.4
        assert not len(method.beats(replace(unseen.radar, profiles=0 * unseen.radar.profiles)))


def test_calibration_learns_one_persons_scg_and_the_delay_of_a_fitted_clock(fitted, unseen):
    late = replace(unseen.scg, start_s=unseen.scg.start_s + 0.12, values=3 * unseen.scg.values)
    marks = {point: times + 0.12 for point, times in unseen.fiducials.items()}
    method = copy.deepcopy(fitted)
    method.calibrate(replace(unseen, scg=late, fiducials=marks, clock="fitted"))
    assert correlation(method.scg(unseen.radar), late) > 0.85
    assert method.scg(unseen.radar).values.std() == pytest.approx(late.values.std(), rel=0.3)
    assert share_found(method.beats(unseen.radar), marks["AO"], 0.015) > 0.8


def shaken(radar):
    """With a burst of movement at 7 s."""
    shaking = 2 * np.sin(2 * np.pi * 9 * radar.times_s) * (np.abs(radar.times_s - 7) < 0.5)
    return replace(radar, profiles=radar.profiles * np.exp(1j * shaking)[:, None, None])


def test_a_burst_of_movement_is_blanked_and_its_share_reported(fitted, unseen):
    radar = shaken(unseen.radar)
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
    found = scenes.briefly_trained(RfScgScratch, recordings, steps=100).fiducials(unseen.radar)
    assert list(found) == ["AO"]
    assert share_found(found["AO"], unseen.fiducials["AO"], 0.01) > 0.8


def test_without_an_scg_to_train_on_it_gives_beats_and_refuses_the_rest(training, unseen):
    method = RfScgScratch.create()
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
