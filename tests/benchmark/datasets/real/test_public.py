"""The loaders of public radar datasets, on files written here in the documented layouts."""

import pickle
import zlib
from datetime import datetime, timedelta
from functools import cache

import numpy as np
import pytest
from scipy.io import savemat

from benchmark.datasets.real.mmecg import Mmecg
from benchmark.datasets.real.parralejo2026 import Parralejo2026
from benchmark.datasets.real.schellenberger2020 import Schellenberger2020
from benchmark.datasets.real.shi2020 import Shi2020
from benchmark.datasets.real.vitalsense import Vitalsense
from benchmark.dsp.filters import resample
from benchmark.errors import InputError
from benchmark.formats.notices import InputWarning
from benchmark.simulation import EASY, simulate_heart

DURATION_S = 12


@pytest.fixture(autouse=True)
def write(tmp_path, monkeypatch):
    monkeypatch.setenv("PRECORDIA_DATA", str(tmp_path))

    def save(name, variables):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        savemat(tmp_path / name, variables, oned_as="column")

    return save


@cache
def heart():
    return simulate_heart(10_000, DURATION_S, EASY)


def lead(rate_hz):
    return resample(heart().ecg.main_lead, heart().ecg.rate_hz, rate_hz).astype(float)


def chest_m(rate_hz):
    return 2e-3 * np.sin(2 * np.pi * 0.25 * np.arange(DURATION_S * rate_hz) / rate_hz)


def iq(rate_hz, carrier_hz):
    """An ellipse far from the origin, as a six-port receiver draws."""
    phase = 4 * np.pi * chest_m(rate_hz) * carrier_hz / 299_792_458
    return 300 + 100 * np.cos(phase), -150 + 170 * np.sin(phase + 0.3)


def clinical(**changes):
    i, q = iq(2000, 24e9)
    variables = {"radar_i": i, "radar_q": q, "fs_radar": 2000, "fs_ecg": 2000.0}
    variables |= {"tfm_ecg1": 0.5 * lead(2000), "tfm_ecg2": lead(2000), "tfm_param": []}
    return {name: value for name, value in (variables | changes).items() if value is not None}


def heart_sounds(rate_hz):
    i, q = iq(rate_hz, 24.17e9)
    leads = {"ecg_lead2": lead(rate_hz), "ecg_lead3": 0.4 * lead(rate_hz)}
    return {"radar_I": i, "radar_Q": q, "Fs": np.uint16(rate_hz), "pcg_audio": i[:99], **leads}


def shi_name(person, second, position="PCG_front_radar_front/PCG_2L_radar_4L"):
    folder = f"shi2020/datasets/measurement_data_person{person}/{position}"
    return f"{folder}/DATASET_2017-02-16_10-56-{second:02}_Person {person}.mat"


def motion_points(person, **changes):
    rcg = 1000 * chest_m(200)[:, None] * np.arange(1, 51)
    fields = {"RCG": rcg, "ECG": lead(200), "posXYZ": np.arange(150.0).reshape(50, 3)}
    return {
        "data": fields | {"id": np.uint8(person), "gender": "boy", "physistatus": "NB"} | changes
    }


def load_first(dataset):
    return dataset.load(dataset.items()[0])


def assert_has_the_beats(recording):
    assert np.abs(recording.beats[:, None] - heart().beats[1:-1]).min(axis=0).max() < 0.01
    assert len(recording.beats) <= len(heart().beats)


def test_schellenberger_gives_the_chests_motion_and_the_beats(write):
    write("schellenberger2020/wrapper/GDN0001/GDN0001_1_Resting.mat", clinical())
    recording = load_first(Schellenberger2020())
    assert recording.radar.displacement() == pytest.approx(chest_m(2000), abs=1e-6)
    assert_has_the_beats(recording)


def test_schellenberger_scenarios_come_from_the_last_word_of_the_name(write):
    for name in (
        "GDN0002_1_Valsalva",
        "GDN0002_3_Resting",
        "GDN0004_1_Resting",
        "._GDN0004_1_Resting",
    ):
        write(f"schellenberger2020/{name}.mat", {})
    assert [item.name for item in Schellenberger2020().items()] == [
        "GDN0002_3_Resting",
        "GDN0004_1_Resting",
    ]
    assert [item.subject for item in Schellenberger2020("paper").items()] == ["GDN0002"] * 2 + [
        "GDN0004"
    ]


@pytest.mark.parametrize(("subject", "gain"), [("GDN0005", 1), ("GDN0006", 0.5)])
def test_schellenberger_uses_the_lead_that_its_authors_use(write, subject, gain):
    write(f"schellenberger2020/{subject}_1_Resting.mat", clinical())
    assert np.allclose(load_first(Schellenberger2020()).ecg.values, gain * lead(2000))


def test_gaps_stay_gaps(write):
    variables = clinical()
    variables["tfm_ecg2"][4000:4100] = variables["radar_q"][100:110] = np.nan
    write("schellenberger2020/GDN0001_1_Resting.mat", variables)
    with pytest.warns(InputWarning, match="10 samples"):
        recording = load_first(Schellenberger2020())
    assert np.isnan(recording.ecg.values).sum() == 100
    assert recording.radar.lost().sum() == 10


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"fs_radar": None}, "no variable fs_radar"),
        ({"fs_ecg": 0}, "no sample rate"),
        ({"radar_i": "text"}, "radar_i is not a series"),
        ({"radar_i": np.full(9, np.nan)}, "radar_i is not a series"),
        ({"radar_q": np.ones(9)}, "Q has 9"),
    ],
)
def test_a_file_that_departs_from_the_layout_is_named(write, changes, cause):
    write("schellenberger2020/GDN0001_1_Resting.mat", clinical(**changes))
    with pytest.raises(InputError, match=rf"Resting\.mat: .*{cause}"):
        load_first(Schellenberger2020())


@pytest.mark.parametrize("rate_hz", [500, 2000])
def test_shi_takes_each_files_own_rate(write, rate_hz):
    write(shi_name(11, 5), heart_sounds(rate_hz))
    recording = load_first(Shi2020())
    assert recording.radar.duration_s == DURATION_S
    assert np.abs(recording.radar.displacement() - chest_m(rate_hz)).max() < 1e-6
    assert recording.ecg.leads == ("lead_ii", "lead_iii")
    assert_has_the_beats(recording)


def test_shi_keeps_only_the_chest_and_tells_person_1_from_11(write):
    write(shi_name(1, 0), {})
    write(shi_name(11, 1), {})
    write(shi_name(11, 2, "PCG_front_radar_back/apnea"), {})
    write(shi_name(11, 3, "PCG_neck_radar_neck"), {})
    write(shi_name(2, 4, "PCG_neck_radar_front/PCG_carotid_L_radar_2L"), {})
    assert sorted(item.subject for item in Shi2020().items()) == [
        "person-01",
        "person-02",
        "person-11",
    ]


def test_mmecg_is_split_by_id_and_not_by_file(write):
    for number, person in [(1, 5), (2, 29), (10, 5)]:
        write(f"mmecg/{number}.mat", motion_points(person))
    assert [item.subject for item in Mmecg().items()] == ["id-05", "id-29", "id-05"]
    assert [item.name for item in Mmecg("quick").items()] == ["1", "2"]


def test_mmecg_is_motion_at_points_and_is_never_shown(write):
    write("mmecg/1.mat", motion_points(1))
    recording = load_first(Mmecg())
    sizes = recording.radar.motion_m.std(axis=0)
    assert sizes / sizes[0] == pytest.approx(np.arange(1, 51))
    assert recording.radar.motion_points_m.shape == (50, 3)
    assert_has_the_beats(recording)
    assert not Mmecg.traces


def test_mmecg_refuses_a_transposed_matrix(write):
    write("mmecg/1.mat", motion_points(1, RCG=np.ones((50, 2400))))
    with pytest.raises(InputError, match="do not fit together"):
        load_first(Mmecg())


def test_a_lead_off_is_left_unscored(write):
    variables = clinical()
    variables["tfm_ecg2"][8000:14_000] = 0
    write("schellenberger2020/GDN0001_1_Resting.mat", variables)
    with pytest.warns(InputWarning, match="unusable"):
        recording = load_first(Schellenberger2020())
    assert np.isnan(recording.ecg.values[8000:14_000]).all()


def write_vitalsense(write, name):
    folder = f"vitalsense/VITALSENSE_120_DATASET/{name[:4]}"
    motion_mm = 2 * np.sin(2 * np.pi * 0.25 * 0.003 * np.arange(4000))
    write(f"{folder}/{name}.mat", {"VitalSig": motion_mm, "T_frame": 0.003})
    codes = 2048 + 200 * lead(500)
    codes[500::501] = np.nan
    write(f"{folder}/{name}_Mindray.mat", {"ecg_lead2": codes, "ecg_lead3": codes, "Fs_ecg": 500})


def test_vitalsense_is_millimetres_with_an_ecg_whose_lone_nans_are_no_gaps(write):
    for name in ("VS01_Resting", "VS01_Apnea", "VS02_Resting"):
        write_vitalsense(write, name)
    assert [item.subject for item in Vitalsense().items()] == ["VS01", "VS01", "VS02"]
    assert [item.name for item in Vitalsense("quick").items()] == ["VS01_Resting", "VS02_Resting"]
    recording = load_first(Vitalsense())
    assert recording.radar.duration_s == pytest.approx(DURATION_S)
    assert recording.radar.displacement().max() == pytest.approx(2e-3, rel=1e-4)
    assert np.isfinite(recording.ecg.values).all()
    assert recording.clock == "fitted"
    assert_has_the_beats(recording)


def test_vitalsense_names_a_missing_monitor_file_and_the_command(write):
    write("vitalsense/VS01/VS01_Resting.mat", {})
    with pytest.raises(InputError, match=r"(?s)Resting_Mindray\.mat.*data fetch vitalsense"):
        Vitalsense().items()


def stamp(time_s):
    return (datetime(2025, 3, 4, 10, 59, 55) + timedelta(seconds=time_s)).isoformat()


def write_parralejo(root, name="P001/Lying/Rest"):
    """The chest is in bin 2, the first frame is empty, and the strap starts 2 s early."""
    folder = root / "parralejo2026/db_records" / name
    folder.mkdir(parents=True)
    cube = np.zeros((DURATION_S * 10, 8, 64), complex)
    cube[1:, :, 2] = np.exp(4j * np.pi * 0.2 * chest_m(10)[1:, None] * 60.49e9 / 299_792_458)
    packed = zlib.compress(pickle.dumps([cube, 0.317 * np.arange(64)], protocol=5))
    (folder / "radar_rFFTs.zlib").write_bytes(packed)
    (folder / "radar_timestamps.csv").write_text("\n".join(stamp(n / 10) for n in range(len(cube))))
    ecg = np.r_[lead(256)[512:0:-1], lead(256)]
    rows = "".join(f"{stamp(n / 256 - 2)},{value:.4f}\n" for n, value in enumerate(ecg))
    (folder / "movesense_ecg.csv").write_text(f"Timestamp,mV\n{rows}")
    return folder / "radar_rFFTs.zlib"


def test_parralejo_is_aligned_by_the_wall_clock(tmp_path):
    for name in ("P001/Lying/Post-exercise", "P001/Lying/Rest", "P110/Sitting/Rest"):
        write_parralejo(tmp_path, name)
    assert [item.subject for item in Parralejo2026().items()] == ["P001", "P001", "P110"]
    assert Parralejo2026("quick").items()[0].name == "P001/Lying/Rest"
    recording = load_first(Parralejo2026())
    radar = recording.radar
    assert (radar.rate_hz, radar.lost().sum(), recording.clock) == (10, 1, "fitted")
    assert radar.ranges_m[np.abs(radar.profiles[5, 0]).argmax()] == pytest.approx(0.634)
    assert np.ptp(radar.displacement()) == pytest.approx(0.8e-3, rel=1e-3)
    assert_has_the_beats(recording)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (zlib.compress(pickle.dumps(timedelta(1))), "calls datetime.timedelta"),
        (zlib.compress(pickle.dumps([np.ones((9, 8, 64)), np.ones(3)])), "do not fit"),
        (zlib.compress(pickle.dumps(np.arange(999)))[:-99], "cut short"),
        (b"no zlib", "cannot be read"),
    ],
    ids=["other-class", "shapes", "cut", "other-format"],
)
def test_parralejo_refuses_anything_but_its_arrays(tmp_path, content, cause):
    write_parralejo(tmp_path).write_bytes(content)
    with pytest.raises(InputError, match=rf"(?s)rFFTs\.zlib: .*{cause}.*data fetch parralejo2026"):
        load_first(Parralejo2026())
