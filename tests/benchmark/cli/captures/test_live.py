"""`predict --live` as a program, with real pipes."""

import json
import signal
import subprocess
import sys

import numpy as np
import pytest

from benchmark.datasets.real.iwr1443 import Iwr1443
from benchmark.simulation import EASY, Rig, simulate
from tests.toy import command, write_plugin

PIPES = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
TICKS = """
class Ticks(Method):
    name = "ticks"

    def beats(self, radar):
        print("a method that prints")
        return radar.times_s[radar.profiles[:, 0, 0].real == 9]
"""


def rows(start, end):
    return "".join(f"{n / 20},{9 if n % 20 == 10 else 1},1\n" for n in range(start, end)).encode()


def through_pipe(data, *options):
    done = subprocess.run(
        command("predict", "-", "--live", *options), input=data, capture_output=True
    )
    assert done.returncode == 0, done.stderr.decode()
    beats = [json.loads(line) for line in done.stdout.splitlines()]
    assert all(0 <= b["confidence"] <= 1 and 0 <= b["emitted_s"] - b["time_s"] <= 2 for b in beats)
    return np.array([beat["time_s"] for beat in beats]), done.stderr.decode()


def share_found(reference, beats):
    """Within 75 ms, after the method's usual delay."""
    errors = beats[np.abs(beats - reference[:, None]).argmin(axis=1)] - reference
    return np.mean(np.abs(errors - np.median(errors)) < 0.075)


def test_a_simulated_person_with_a_second_of_lost_frames():
    person = simulate(1, 20, Rig(rate_hz=50, range_bins=1, antennas=((0, 0),)), EASY)
    samples = zip(person.radar.times_s, person.radar.echo(), strict=True)
    text = "".join(f"{t:.2f},{z.real},{z.imag}\n" for t, z in samples if not 10 <= t < 11)
    beats, said = through_pipe(f"time_s,i,q\n{text}".encode())
    assert share_found(person.beats[person.beats > 12], beats) > 0.8
    assert "50 frames are lost at 10.00 s" in said and "The input has ended" in said


def test_a_real_log_of_tis_demo(real_data):
    real_data("iwr1443")
    item = next(item for item in Iwr1443("quick").items() if item.name == "subject07")
    lines = item.files[0].read_bytes().splitlines(keepends=True)
    beats, said = through_pipe(b"".join(lines[:2001]), "--unit", "mm")
    reference = Iwr1443("quick").load(item).beats
    assert share_found(reference[(reference > 10) & (reference < 39)], beats) > 0.8
    assert "at 50 frames/s" in said and "in 40.0 s" in said and "lost" not in said


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
@pytest.mark.parametrize(("stop", "status"), [("Ctrl-C", 130), ("standard output was closed", 0)])
def test_beats_come_while_the_pipe_is_open_and_a_stop_is_clean(tmp_path, stop, status):
    arguments = command("predict", "-", "--live", "--method", write_plugin(tmp_path, TICKS))
    with subprocess.Popen(arguments, bufsize=0, **PIPES) as process:
        process.stdin.write(b"time_s,i,q\n" + rows(0, 140))
        first = json.loads(process.stdout.readline())
        if stop == "Ctrl-C":
            process.send_signal(signal.SIGINT)
        else:
            process.stdout.close()
            process.stdin.write(rows(140, 240))
        said = process.stderr.read().decode()
    assert first == {"time_s": 0.5, "confidence": None, "emitted_s": pytest.approx(1.5, abs=1)}
    assert process.returncode == status and stop in said and "Traceback" not in said


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [(["absent.csv"], "there is no such file"), (["-", "--data", "."], "combined with --data")],
)
def test_bad_usage_is_refused(cli, arguments, cause):
    status, output, errors = cli("predict", *arguments, "--live", "--method", "phase-peaks")
    assert (status, output) == (2, "") and cause in errors
