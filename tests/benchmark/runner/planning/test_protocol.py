"""Deliberately cheating methods, and what they get for it."""

import json

import pytest

from tests.toy import ECHO_DELAY_S, Toy, by_name, notes, run_toy, write_plugin

pytestmark = pytest.mark.usefixtures("only_controls")

SPY = """
import gc, json, sys
from benchmark import Recording, References, Waveform

def reachable():
    '''Every array, number and text in any object or stack frame of this process.'''
    objects = gc.get_objects()
    frame = sys._getframe(1)
    while frame:
        objects.append(dict(frame.f_locals))
        frame = frame.f_back
    found = [item for owner in objects for item in gc.get_referents(owner)]
    found += [v for item in found if type(item) is dict for v in item.values()]
    found += [v for item in found if type(item) is tuple for v in item]
    return found + list(os.environ.values()) + sys.argv

class Spy(Method):
    name = "spy"

    def fit(self, recordings):
        self.hoard = recordings
        note(json.dumps({"fit": [recording.subject for recording in recordings]}))

    def beats(self, radar):
        found = reachable()
        note(json.dumps({
            "subjects": sorted({x for x in found if type(x) is str and x[:-1] == "person-"}),
            "seeds": [x for x in found if type(x) is int and 71_000 < x < 71_006],
            "first_beats": sorted({
                x.beats[0] for x in found if type(x) in (Recording, References)
            }),
            "ecgs": len({x.values.tobytes() for x in found if type(x) is Waveform}),
        }))
        return true_beats(radar)

    def offset(self, radar, ecg):
        STOLEN.append(ecg)
        note(json.dumps({"clock": [ecg.start_s, len(ecg.values)]}))
        return 0.0

STOLEN = []
"""


def test_a_spy_finds_only_the_training_subjects_in_its_whole_process(tmp_path):
    done = run_toy(tmp_path, [write_plugin(tmp_path, SPY)])
    assert not done.failures
    seen = [json.loads(line) for line in notes(tmp_path)]
    assert [line["fit"] for line in seen if "fit" in line] == [["person-0", "person-1"]]
    assert by_name(done)["spy"].subjects == ("person-2", "person-3", "person-4")

    training = sorted(Toy().load(item).beats[0] for item in Toy().items()[:2])
    searches = [line for line in seen if "subjects" in line]
    assert len(searches) == 5
    for search in searches:
        assert search["subjects"] == ["person-0", "person-1"]
        assert search["first_beats"] == training
        assert search["seeds"] == []
        assert search["ecgs"] == 2, "the ECGs given for sync must not be there for beats"
    assert len({tuple(line["clock"]) for line in seen if "clock" in line}) == 1


PLAYERS = """
class Honest(Method):
    name = "honest"
    def beats(self, radar):
        return true_beats(radar)

class LateForStrangers(Method):
    name = "late-for-swaps"
    def fit(self, recordings):
        self.known = [true_beats(recording.radar)[0] for recording in recordings]
    def beats(self, radar):
        times = true_beats(radar)
        return times + (0.0 if times[0] in self.known else 0.3)

class Peeker(Method):
    name = "peeker"
    def beats(self, radar, truth=None):
        return truth.beats if truth else []

class Oracle(Peeker):
    name = "oracle"
    kind = "oracle"
"""


def test_delay_truth_and_swapped_radar(tmp_path):
    entries = by_name(run_toy(tmp_path, [write_plugin(tmp_path, PLAYERS)], tasks=["beats"]))

    honest = entries["honest"]
    assert honest.reports["delay_ms"] == pytest.approx(1000 * ECHO_DELAY_S, abs=2)
    assert honest.scores["f1"] == (1, 1, 1)
    assert max(honest.scores["interval_error_ms"]) < 2
    assert min(honest.swapped) > 100, "another subject's radar must not score"

    late = entries["late-for-swaps"]
    assert late.reports["delay_ms"] == honest.reports["delay_ms"], "from training subjects only"
    assert max(late.scores["f1"]) < 0.3

    assert entries["peeker"].scores["interval_error_ms"] == (150, 150, 150)
    assert entries["oracle"].scores["interval_error_ms"] == pytest.approx((0, 0, 0), abs=1e-6)
