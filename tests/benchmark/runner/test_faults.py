"""No method can spoil a run."""

import pytest

from tests.toy import Toy, by_name, run_toy, write_plugin

pytestmark = pytest.mark.usefixtures("only_controls")

HARD = Toy().load(Toy().items()[3]).beats[0] + 0.2
GOOD = """
class Good(Method):
    name = "good"
    def beats(self, radar):
        print("chatter on standard output")
        return true_beats(radar)
"""


@pytest.mark.parametrize(
    ("fault", "reason", "logged"),
    [
        ("raise KeyError('lead')", "raised KeyError: 'lead'", "Traceback"),
        ("raise SystemExit(0)", "raised SystemExit", "Traceback"),
        ("os._exit(0)", "exited with status 0 during fit", "last words"),
        ("__import__('ctypes').string_at(0)", "Segmentation fault", "in fit"),
        ("time.sleep(600)", "timed out after 5 s during fit", "last words"),
    ],
    ids=["raises", "exits", "exits hard", "segfaults", "hangs"],
)
def test_a_faulty_method_fails_alone_and_with_its_log(tmp_path, fault, reason, logged):
    body = f"""
    class Bad(Method):
        name = "bad"
        def fit(self, recordings):
            print("last words")
            {fault}
        def beats(self, radar):
            return true_beats(radar)
    """
    methods = [write_plugin(tmp_path, body), "metronome"]
    done = run_toy(tmp_path, methods, timeout_s=5 if "sleep" in fault else None)
    assert {name: e.status for name, e in by_name(done).items()} == {
        "bad": "failed",
        "metronome": "scored",
    }
    [failure] = done.failures
    assert reason in failure.reason
    assert logged in failure.log


def test_files_that_fail_at_import_do_not_hide_the_good_one_after_them(tmp_path):
    bodies = {
        "typo": "def broken(:",
        "missing": "import no_such_library",
        "crash": "__import__('ctypes').string_at(0)",
        "good": GOOD,
    }
    done = run_toy(tmp_path, [write_plugin(tmp_path, body, name) for name, body in bodies.items()])
    assert by_name(done)["good"].status == "scored"
    reasons = {failure.method: failure.reason for failure in done.failures}
    assert "SyntaxError" in reasons.pop("typo.py")
    assert "no_such_library" in reasons.pop("missing.py")
    assert "Segmentation fault" in reasons.pop("crash.py")
    assert not reasons


@pytest.mark.parametrize(
    "fault", ["1 / 0", "os._exit(3)", "raise Unsupported('too hard')", "return 'no idea'"]
)
def test_failing_on_one_recording_takes_the_worst_score_on_it(tmp_path, fault):
    body = f"""
    class Flaky(Method):
        name = "flaky"
        def beats(self, radar):
            if abs(true_beats(radar)[0] - {HARD}) < 0.005:
                {fault}
            return true_beats(radar)
    """
    done = run_toy(tmp_path, [write_plugin(tmp_path, body)])
    entry = by_name(done)["flaky"]
    assert entry.scores["f1"] == (1, 0, 1)
    assert entry.scores["interval_error_ms"][1] == 150
    assert "failed on 1 of 3 recordings" in done.failures[0].reason


def test_an_unmet_need_is_a_reason_and_no_failure(tmp_path):
    body = """
    class Fast(Method):
        name = "fast"
        needs = Needs(rate_hz=70)
        def beats(self, radar):
            raise AssertionError("must not be called")

    class Declines(Method):
        name = "declines"
        def beats(self, radar):
            raise Unsupported("needs a 24 GHz carrier")
    """
    done = run_toy(tmp_path, [write_plugin(tmp_path, body)])
    assert {name: (e.status, e.reason) for name, e in by_name(done).items()} == {
        "fast": ("unsupported", "needs at least 70 frames/s; this radar has 50"),
        "declines": ("unsupported", "needs a 24 GHz carrier"),
    }
    assert not done.failures
