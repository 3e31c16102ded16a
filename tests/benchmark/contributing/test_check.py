import pytest

from benchmark.contributing.diagnostics import diagnose
from benchmark.method import Needs
from benchmark.plugins.discovery import Source
from benchmark.runner.planning.spec import MethodSpec
from tests.toy import write_plugin

BEATS = "peak_times(radar.displacement(), radar.rate_hz, 0.5)"


@pytest.mark.parametrize(
    ("output", "code", "complaint"),
    [
        ("beats", f"return np.stack([{BEATS}] * 2, 1)", "shape"),
        ("beats", f"return 1000 * {BEATS}", "seconds"),
        ("beats", f"return {BEATS}[::-1]", "order"),
        ("beats", f"return np.append({BEATS}, np.nan)", "NaN"),
        ("beats", f"return {BEATS} + np.random.rand() / 99", "different results"),
        ("beats", "return np.arange(1.0, 19.0)", "ignores the radar"),
        ("beats", f"radar.profiles[0] *= 2; return {BEATS}", "in place"),
        ("beats", "return radar.frame_rate", "AttributeError"),
        (
            "beats",
            f"return {BEATS}\n        def unreadable(self, radar): return [1, 2, 3]",
            "(n, 2)",
        ),
        ("scg", "return 1e6 * radar.displacement()", "m/s²"),
        ("offset", "return 1500 + radar.displacement().std()", "milliseconds"),
        ("heart_rate", "return 1.2 + radar.displacement().std()", "hertz"),
    ],
)
def test_each_mistake_is_named(tmp_path, output, code, complaint):
    body = f"""
    class Mistake(Method):
        name = "mistake"
        def {output}(self, radar, *more):
            {code}
    """
    found = problems(write_plugin(tmp_path, body), "mistake", {output: Needs()})
    assert any(complaint in text for text in found), found


def problems(path, name, needs):
    messages = []
    diagnose(MethodSpec(name, Source(path), {}, needs, False, ()), lambda *m: messages.append(m))
    return [text for topic, text in messages if topic == "problem"]


@pytest.mark.parametrize(
    ("code", "complaint"),
    [
        ("recording.peaks", "`calibrate` raised AttributeError"),
        ("self.scale = 1000", "Once calibrated, `beats`"),
    ],
)
def test_a_mistake_in_calibration_is_named(tmp_path, code, complaint):
    body = f"""
    class Mistake(Method):
        name = "mistake"
        scale = 1
        def calibrate(self, recording):
            {code}
        def beats(self, radar):
            return self.scale * {BEATS}
    """
    (problem,) = problems(write_plugin(tmp_path, body), "mistake", {"beats": Needs()})
    assert complaint in problem


def test_the_radars_own_estimate_is_given_to_the_method_that_needs_it():
    needs = {"heart_rate": Needs(on_chip_rate=True)}
    assert problems("methods.ti_on_chip", "ti-on-chip", needs) == []


def test_the_command_reports_a_missing_citation_and_a_crash(tmp_path, cli, only_controls):
    body = """
    class Uncited(Method):
        name = "uncited"
        kind = "paper"
        def beats(self, radar):
            os._exit(9)
    """
    status, output, _ = cli("check", write_plugin(tmp_path, body))
    assert status == 1
    assert "no citation" in output
    assert "exited with status 9 during `beats`" in output
