"""The controls, the plain baselines and the two papers without networks, on whole recordings."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from benchmark.datasets.folder import Folder
from benchmark.radar import Radar
from benchmark.recording import POINTS, Recording, Waveform
from benchmark.simulation import DEFAULT_RIG, EASY, simulate
from benchmark.task import Case
from methods.beamform_bandpass import BeamformBandpass
from methods.cross_correlation import CrossCorrelation
from methods.grisot2023 import Grisot2023Argmax, Grisot2023Impulse, Grisot2023Phase
from methods.mean_beat import MeanBeat, OracleMeanBeat
from methods.metronome import Metronome
from methods.phase_peaks import PhasePeaks
from methods.ridge import Ridge
from methods.spectral_peak import SpectralPeak
from methods.vibration_envelope import VibrationEnvelope
from methods.xia2020 import Xia2020EcgGated, Xia2020Rae, Xia2020Rdh
from methods.xia2020.demodulation import chest_displacement_m
from methods.zero_offset import ZeroOffset
from tasks.beats import Beats
from tasks.ecg import Ecg
from tasks.fiducials import Fiducials
from tasks.scg import Scg
from tasks.sync import Sync

BEATS, ECG, FIDUCIALS, SCG, SYNC = TASKS = Beats(), Ecg(), Fiducials(), Scg(), Sync()
CONTROLS = [Metronome, MeanBeat, ZeroOffset]
OTHERS = [
    *(PhasePeaks, SpectralPeak, VibrationEnvelope, BeamformBandpass, Ridge, CrossCorrelation),
    *(Xia2020Rdh, Xia2020Rae, Grisot2023Argmax, Grisot2023Phase),
    *(OracleMeanBeat, Xia2020EcgGated, Grisot2023Impulse),
]


@cache
def easy(seed, breaths_per_min=None, duration_s=24.0):
    conditions = replace(
        EASY, breaths_per_min=breaths_per_min, heart_rate_bpm=78.0 + 3 * (seed % 4)
    )
    return simulate(10_000 + seed, duration_s, DEFAULT_RIG, conditions)


def fitted(method_class, recordings):
    method = method_class.create()
    method.fit(recordings)
    return method


def cases(method, task, recording):
    found = []
    for trial in task.trials(recording.references, np.random.default_rng(0))[:2]:
        truth = [trial.truth] if method.kind == "oracle" else []
        output = getattr(method, task.output)(recording.radar, *trial.inputs, *truth)
        found.append(Case(task.accept(output, recording.radar.rate_hz), trial.reference))
    return found


def scores(method_class, task, training, test):
    method = fitted(method_class, training)
    delay_s = 0.0
    if task.subtracts_delay:
        delay_s = task.estimate_delay_s([c for r in training for c in cases(method, task, r)])
    tested = [case for recording in test for case in cases(method, task, recording)]
    return task.score([Case(task.advance(ours, delay_s), true) for ours, true in tested])


@pytest.mark.parametrize(
    ("method_class", "task", "metric", "low", "high"),
    [
        (VibrationEnvelope, BEATS, "interval_error_ms", 0, 15),
        (VibrationEnvelope, FIDUCIALS, "timing_error_pct", 0, 3),
        (BeamformBandpass, SCG, "correlation", 0.9, 1),
        (Ridge, SCG, "correlation", 0.9, 1),
        (Ridge, ECG, "correlation", 0.4, 1),
        (CrossCorrelation, SYNC, "offset_error_ms", 0, 15),
        (OracleMeanBeat, ECG, "correlation", 0.9, 1),
        (Xia2020Rae, FIDUCIALS, "ao_recall", 0.9, 1),
        (Xia2020EcgGated, FIDUCIALS, "ao_recall", 0.95, 1),
        (Grisot2023Argmax, BEATS, "interval_error_ms", 0, 15),
        (Grisot2023Phase, BEATS, "interval_error_ms", 0, 15),
        (Grisot2023Argmax, SYNC, "offset_error_ms", 0, 30),
        (Grisot2023Impulse, SYNC, "offset_error_ms", 0, 2),
        (Metronome, BEATS, "f1", 0, 0.7),
        (MeanBeat, ECG, "correlation", -0.3, 0.3),
    ],
)
def test_an_easy_unseen_subject(method_class, task, metric, low, high):
    assert low <= scores(method_class, task, [easy(0), easy(1)], [easy(2)])[metric] <= high


@pytest.mark.parametrize("method_class", [SpectralPeak, Xia2020Rdh])
def test_narrow_band_methods_find_the_beats_while_the_breath_is_held(method_class):
    assert scores(method_class, BEATS, [easy(0, 0), easy(1, 0)], [easy(2, 0)])["f1"] > 0.9


@pytest.mark.parametrize("marked", [True, False])
def test_grisot_fits_the_delay_of_its_downward_peak_unless_told_not_to(marked):
    def late(recording):
        ecg = replace(recording.ecg, start_s=recording.ecg.start_s - 0.1)
        return replace(recording, ecg=ecg, beats=recording.beats - 0.1 if marked else None)

    own, later = fitted(Grisot2023Phase, [easy(0)]), fitted(Grisot2023Phase, [late(easy(0))])
    assert later.delay_s - own.delay_s == pytest.approx(0.1, abs=0.01)
    as_written = Grisot2023Phase(fits_delay=False)
    as_written.fit([late(easy(0))])
    inputs = (easy(1).radar, easy(1).ecg)
    assert later.offset(*inputs) - as_written.offset(*inputs) == pytest.approx(later.delay_s)


def test_grisot_finds_the_same_beats_in_a_logged_phase_as_in_its_echo():
    radar = easy(2).radar
    motion_m = np.column_stack([np.zeros(radar.frames), radar.displacement()])
    logged = Radar.from_motion(motion_m, radar.rate_hz, radar.carrier_hz)
    echo = Radar.from_iq(logged.profiles[:, 0, 1], radar.rate_hz, radar.carrier_hz)
    assert not Grisot2023Argmax.needs.echo
    np.testing.assert_allclose(Grisot2023Argmax().beats(logged), Grisot2023Argmax().beats(echo))


def test_xia_reads_the_vibrating_cell_beside_one_that_moves_more():
    times_s = np.arange(2000) / 200
    valves, breath = 0.1 * np.sin(2 * np.pi * 20 * times_s), np.sin(2 * np.pi * 0.25 * times_s)
    cells = np.column_stack([2 * np.exp(3j * breath), np.exp(1j * (valves + breath))])
    radar = Radar(cells[:, None] * [[1], [-1j]], 200.0, 77e9, np.zeros(2), np.zeros((2, 2)))
    assert np.corrcoef(np.diff(-chest_displacement_m(radar), 2), -valves[1:-1])[0, 1] > 0.99


def test_phase_peaks_are_the_crests_of_a_pulse_under_breathing():
    times_s = np.arange(2000) / 100
    motion_m = 2e-3 * np.sin(2 * np.pi * 0.2 * times_s) + 2e-4 * np.sin(2 * np.pi * 1.25 * times_s)
    beats = PhasePeaks().beats(Radar.from_motion(motion_m, 100, 60e9))
    assert beats[2:-2] == pytest.approx(np.arange(0.2, 20, 0.8)[2:-2], abs=0.02)


@pytest.mark.parametrize("control", CONTROLS)
def test_a_control_uses_only_the_radars_duration(control):
    method, blind = fitted(control, [easy(0)]), replace(easy(1), radar=easy(2).radar)
    for task in TASKS:
        if hasattr(method, task.output):
            np.testing.assert_equal(*(task.score(cases(method, task, r)) for r in (easy(1), blind)))


def test_the_metronome_keeps_the_training_rate_and_gives_every_point():
    method = fitted(Metronome, [Recording("a", easy(0).radar, beats=np.arange(0, 20, 0.5))])
    assert np.diff(method.beats(easy(1).radar)) == pytest.approx(0.5)
    assert tuple(method.fiducials(easy(1).radar)) == POINTS


def test_the_mean_beat_needs_no_beat_marks():
    beat = fitted(MeanBeat, [replace(easy(0), beats=None)]).ecg_beat
    assert beat.times_s[beat.main_lead.argmax()] == pytest.approx(0, abs=0.02)


def awkward_radars(radar):
    lossy = radar.profiles.copy()
    lossy[::17] = 0
    return {
        "20 frames/s": Radar.from_iq(radar.echo()[::12], 20.0, 60e9),
        "72 frames/s": Radar.from_iq(radar.echo()[:720], 72.0, 60e9),
        "2000 frames/s": Radar.from_iq(np.repeat(radar.echo(), 8), 2000.0, 24e9),
        "motion only": Radar.from_motion(radar.displacement(), radar.rate_hz, 77e9),
        "lost frames": replace(radar, profiles=lossy),
        "still": replace(radar, profiles=np.ones_like(radar.profiles)),
        "blank": replace(radar, profiles=np.zeros_like(radar.profiles)),
    }


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("method_class", CONTROLS + OTHERS)
def test_awkward_recordings_give_finite_outputs(method_class):
    short = easy(3, duration_s=10.0)
    lead = short.ecg.main_lead.copy()
    lead[1000:1300] = np.nan
    sparse = replace(
        short, ecg=Waveform(lead, short.ecg.rate_hz), fiducials={"AO": short.fiducials["AO"]}
    )
    for radar in awkward_radars(short.radar).values():
        if radar.rate_hz < method_class.needs.rate_hz:
            continue
        radar.profiles.flags.writeable = False
        recording = replace(sparse, radar=radar)
        method = fitted(method_class, [recording, Recording("bare", radar)])
        for task in TASKS:
            needs = method.output_needs.get(task.output, method.needs)
            if hasattr(method, task.output) and radar.rate_hz >= needs.rate_hz:
                ours = cases(method, task, recording)[0].prediction
                parts = ours.values() if isinstance(ours, dict) else [getattr(ours, "values", ours)]
                assert all(np.isfinite(part).all() for part in parts)


def test_the_vibration_envelope_finds_the_beats_of_a_real_radar(real_data):
    folder = Folder(real_data("ltr11"))
    recordings = [folder.load(item) for item in folder.items()]
    assert scores(VibrationEnvelope, BEATS, recordings[:3], recordings[3:])["f1"] > 0.78
