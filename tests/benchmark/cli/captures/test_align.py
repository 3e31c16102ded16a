import json
from pathlib import Path

import numpy as np
import pytest

from benchmark.datasets.folder import Folder
from benchmark.datasets.real.iwr1443 import CLOCKS, Iwr1443
from benchmark.dsp.clock_fit import fit_clock
from benchmark.formats.manifests.references import read_ecg_or_beats
from benchmark.formats.radars.reader import read_capture
from benchmark.formats.reference_signals.leads import Choice
from benchmark.formats.reference_signals.plain_tables import write_columns, write_times
from tests.benchmark.dsp.chests import rhythm, write_chest

BEATS = rhythm(60)
DATE_S = 1.7e9


@pytest.mark.parametrize(
    ("start_s", "origin_s", "offset_s"),
    [
        (0, -3, -3),
        (10, 14, 3.99),
        (DATE_S, DATE_S + 4, 4),
        (0, DATE_S, DATE_S),
        (DATE_S, 4, 4),
        (500, None, -BEATS[0]),
    ],
)
def test_what_it_prints_aligns_a_manifest(cli, tmp_path, start_s, origin_s, offset_s):
    write_chest(tmp_path / "r.csv", BEATS, 60, start_s)
    if origin_s is None:
        write_columns(tmp_path / "b.csv", ["rr_ms"], [1001 * np.diff(BEATS)])
    else:
        write_times(origin_s + 1.001 * BEATS, tmp_path / "b.csv")
    status, output, _ = cli("align", "r.csv", "b.csv", "--json")
    found = json.loads(output)
    assert status == 0 and found["sure"] and found["drift_ppm"] == pytest.approx(1000, abs=200)
    assert found["offset_s"] == pytest.approx(offset_s, abs=0.04)
    assert Path(found["figure"]).read_bytes().startswith(b"\x89PNG")
    row = "x,r.csv,b.csv,{offset_s},{drift_ppm}".format(**found)
    (tmp_path / "recordings.csv").write_text(f"subject,radar,beats,offset_s,drift_ppm\n{row}")
    folder = Folder(tmp_path)
    assert folder.load(folder.items()[0]).beats == pytest.approx(BEATS, abs=0.04)


def test_it_says_why_it_is_not_sure_and_refuses_what_is_too_short(cli, tmp_path):
    write_chest(tmp_path / "r.csv", BEATS, 60)
    write_times(rhythm(60, seed=1), tmp_path / "b.csv")
    status, output, _ = cli("align", "r.csv", "b.csv")
    assert status == 0 and "no: the best clock fits only" in output
    write_times(BEATS[:5], tmp_path / "b.csv")
    status, _, errors = cli("align", "r.csv", "b.csv")
    assert status == 2 and "has 5 beats" in errors


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::benchmark.formats.notices.InputWarning")
def test_real_clocks_agree_with_the_datasets_and_other_peoples_ecgs_fit_none(real_data):
    real_data("iwr1443")
    items = [item for item in Iwr1443().items() + Iwr1443().stress_cases() if item.name in CLOCKS]
    beats = [read_ecg_or_beats(item.files[1], Choice()).times_s for item in items]
    assert len(items) == 9
    for index, item in enumerate(items):
        capture, clock = read_capture(item.files[0]), CLOCKS[item.name]
        fit = fit_clock(capture.radar, beats[index])
        # The dataset's table maps the other way, from the ECG's clock to the radar's.
        assert not fit.doubt and fit.drift_ppm == pytest.approx(-clock.drift_ppm, abs=200)
        assert fit.origin_s - capture.start_s == pytest.approx(-clock.lag_s, abs=0.15)
        assert fit_clock(capture.radar, beats[index - 1]).doubt
