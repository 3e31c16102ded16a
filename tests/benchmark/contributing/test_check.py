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
        ("scg", "return 1e6 * radar.displacement()", "m/s²"),
        ("offset", "return 1500 + radar.displacement().std()", "milliseconds"),
    ],
)
def test_each_mistake_is_named(tmp_path, output, code, complaint):
    body = f"""
    class Mistake(Method):
        name = "mistake"
        def {output}(self, radar, *more):
            {code}
    """
    spec = MethodSpec(
        "mistake", Source(write_plugin(tmp_path, body)), {}, {output: Needs()}, False, ()
    )
    messages = []
    diagnose(spec, lambda *message: messages.append(message))
    assert any(complaint in text for topic, text in messages if topic == "problem"), messages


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
