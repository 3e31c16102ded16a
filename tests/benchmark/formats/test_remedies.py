"""Each file is refused with a remedy. Doing just what that says must give the right values."""

import gzip
import re
import shutil

import numpy as np
import pytest
from scipy.io import savemat

from benchmark.errors import InputError
from benchmark.formats.notices import collected
from benchmark.formats.radars.capture import RadarOptions, split_names
from benchmark.formats.radars.reader import read_capture
from benchmark.formats.reference_signals.beats import read_beats
from benchmark.formats.reference_signals.leads import STEMS, Choice, pick_waveform
from benchmark.formats.timeseries.reader import open_signals
from tests.benchmark.formats.radars.serial_files import DEMO_CFG, stream

WAVE = np.sin(np.arange(200) / 9).round(4)
BEATS_S = np.cumsum(np.append(0, 0.8 + 0.04 * np.sin(np.arange(30)))).round(3)


def table(above, row):
    rows = (row.format(n=n, s=n / 50, ms=20 * n, x=x, u=1e3 * x) for n, x in enumerate(WAVE))
    return above + "\n".join(rows) + "\n"


def refusal(read, *arguments, **options):
    with pytest.raises(InputError) as caught:
        read(*arguments, **options)
    return str(caught.value)


def ecg(path, **choice):
    with collected():
        found = pick_waveform(open_signals(path, STEMS), "ecg", Choice(**choice))[0]
    return found.rate_hz, found.main_lead


def motion(path, **options):
    with collected():
        radar = read_capture(path, RadarOptions(**options)).radar
    if radar.motion_m is not None:
        return radar.rate_hz, 1e3 * radar.motion_m[:, 0]
    return radar.rate_hz, np.angle(radar.profiles[:, 0, 0])


def is_right(found):
    return found[0] == 50 and found[1] == pytest.approx(WAVE, abs=1e-5)


IQ = "".join(f"{n / 50},{np.cos(x)},{np.sin(x)}\n" for n, x in enumerate(WAVE))


@pytest.mark.parametrize(
    ("read", "text", "offered", "setting"),
    [
        (ecg, table("", "{x}"), "ecg_rate_hz", {"rate_hz": 50}),
        (ecg, table("", "{n},{x}"), "ecg_rate_hz", {"rate_hz": 50}),
        (ecg, table("Unit,µV\n\n", "{u}"), "ecg_rate_hz", {"rate_hz": 50}),
        (ecg, table("%fs = 50\n", "7,{x},0"), "ecg_channels", {"channels": ("column 2",)}),
        (ecg, table("time_s,ecg (mmHg)\n", "{s},{u}"), "ecg_unit", {"unit": "uV"}),
        (motion, table("phase_rad\n", "{x}"), "--rate-hz", {"rate_hz": 50}),
        (motion, table("unwrapPhasePeak_mm\n", "{x}"), "--rate-hz", {"rate_hz": 50}),
        (motion, table("t,unwrapPhasePeak_mm\n", "0,{x}"), "--rate-hz", {"rate_hz": 50}),
        (motion, table("time_s,phase\n", "{s},{x}"), "--unit.*rad", {"unit": "rad"}),
        (motion, table("time_s,chest\n", "{s},{u}"), "--unit.*um", {"unit": "um"}),
        (motion, table("time_s,displacement\n", "{s},{x}"), "--unit", {"unit": "mm"}),
        (motion, "time_s,a,b\n" + IQ, "--channels", {"channels": ("a", "b")}),
        (motion, IQ, "--channels", {"channels": ("column 2", "column 3")}),
    ],
    ids=range(13),
)
def test_a_setting_that_is_offered(saved, read, text, offered, setting):
    path = saved(text)
    assert re.search(offered, refusal(read, path).split("\n")[-1])
    assert is_right(read(path, **setting))


@pytest.mark.parametrize(
    ("text", "offered", "edit"),
    [
        (table("time,ecg\n", "{ms},{x}"), "time_s or time_ms", ("time", "time_ms")),
        (table("", "{ms},{x}"), "time_ms in the header", ("^", "time_ms,ecg\n")),
        (table("time_s,a,b\n", "{s},0,{x}"), "Call it ecg", (",b", ",ecg")),
        (table("time_s,ecg_raw (V/V)\n", "{s},{x}"), "End the name", (r" \(V/V\)", "_mv")),
        (table("time_s,ecg\n", "{s},{x}") + "3.98,0\n", "remove it", ("3.98,0\n$", "")),
        (table("time_s,ecg\n", "{s},{x}") + "9e6,0\n", "split the file", ("9e6,0\n", "")),
        (2 * table("Interval=\t0.02 s\n", "{x}"), "Split the file", ("(?s)\nInterval.*", "")),
        (
            table("time_s,ecg\n", "{s:.2f},{x:.4f}").replace(".", ","),
            "semicolons",
            (r"(?m)^(time_s|\d+,\d+),", r"\1;"),
        ),
    ],
    ids=range(8),
)
def test_an_edit_that_is_offered(saved, text, offered, edit):
    assert offered in refusal(ecg, saved(text)).split("\n")[-1]
    assert is_right(ecg(saved(re.sub(*edit, text))))


@pytest.mark.parametrize("name", ["Chest + left", "Chest, left", "A1|B2", "CH 2 (mV)"])
def test_every_channel_that_is_listed_can_be_named(saved, tmp_path, name):
    chart = {"datastart": [[1], [201]], "dataend": [[200], [400]], "samplerate": [[50], [50]]}
    savemat(tmp_path / "a.mat", chart | {"data": np.append(-WAVE, WAVE), "titles": ["Belt", name]})
    for path in (tmp_path / "a.mat", saved(table(f"time_s\tBelt\t{name}\n", "{s}\t0\t{x}"))):
        listed = re.findall("'(.*?)'", refusal(ecg, path, channels=("none",)).split("\n")[-1])
        assert is_right(ecg(path, channels=split_names(listed[-1])))


def test_a_rate_that_contradicts_the_file_can_be_left_out(saved):
    path = saved(table("Sample Rate,50 hertz\n", "{x}"))
    assert "Leave ecg_rate_hz" in refusal(ecg, path, rate_hz=100)
    assert is_right(ecg(path))


@pytest.mark.parametrize("ending", [".mat", ".npy", ".csv"])
def test_an_ending_that_is_offered(saved, tmp_path, ending):
    savemat(tmp_path / "b.mat", {"iq": np.exp(1j * WAVE)})
    np.save(tmp_path / "b.npy", np.exp(1j * WAVE))
    saved("time_s,i,q\n" + IQ, "b.csv")
    path = (tmp_path / f"b{ending}").rename(tmp_path / "a.bin")
    offered = re.search(r"the extension (\.\w+)", refusal(motion, path))[1]
    assert is_right(motion(shutil.move(path, path.with_suffix(offered)), rate_hz=50))


def test_an_archive_can_be_unpacked(saved):
    packed = gzip.compress(b"time_s,i,q\n" + IQ.encode())
    assert "Unpack it" in refusal(motion, saved(packed, "a.bin"))
    assert is_right(motion(saved(gzip.decompress(packed), "a.csv")))


def test_a_stream_reads_with_the_configuration_that_it_ran_with(saved):
    saved(DEMO_CFG, "a.cfg")
    path = saved(stream(range(60), cycles_a_frame=4 * 10**6), "a.bin")
    assert "--config" in refusal(motion, path)
    assert motion(path, config=saved(DEMO_CFG.replace("2 0 50", "2 0 20"), "b.cfg"))[0] == 50


def test_profiles_without_phase_point_to_the_log_that_has_it(saved):
    log = saved(table("time_s,unwrapPhasePeak_mm\n", "{s},{x}"), "1.csv")
    profiles = saved("rangeBinInde\n" + '"[5, 5, 9, 9]"\n' * 200, "Range_bins_1.csv")
    assert "Name the log" in refusal(motion, profiles) and is_right(motion(log))


@pytest.mark.parametrize(
    ("header", "row", "offered", "choice"),
    [
        ("r_peaks\n", "{n:.0f}", "beats_rate_hz", {"rate_hz": 2000}),
        ("beat_index\n", "{n:.0f}", "beats_rate_hz", {"rate_hz": 2000}),
        ("beats\n", "{ms:.0f}", "beats_unit", {"unit": "ms"}),
        ("", "{ms:.0f}", "beats_unit", {"unit": "ms"}),
        ("a,b\n", "7,{s}", "beats_channels", {"channels": ("b",)}),
        ("", "{s},7", "beats_channels", {"channels": ("column 1",)}),
        ("", "7,{s}", "beats_channels", {"channels": ("column 2",)}),
    ],
)
def test_a_setting_that_is_offered_for_beats(saved, header, row, offered, choice):
    path = saved(header + "".join(row.format(s=s, ms=1e3 * s, n=2e3 * s) + "\n" for s in BEATS_S))
    with collected():
        assert offered in refusal(read_beats, path, Choice()).split("\n")[-1]
        assert read_beats(path, Choice(**choice))[0] == pytest.approx(BEATS_S)
