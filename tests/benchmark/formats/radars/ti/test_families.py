"""The AWR294x, which is read, and the low-power xWRL chips, which are not."""

import numpy as np
import pytest

from benchmark.errors import InputError
from benchmark.formats.radars.reader import read_capture
from benchmark.formats.radars.ti.companions import is_setup, read_setup
from tests.benchmark.formats.radars.dca_files import BIN_M, CHEST_BIN, cfg, encode, scene, write

pytestmark = pytest.mark.filterwarnings("error::benchmark.formats.notices.InputWarning")

LOW_POWER = "channelCfg 7 3 0\nchirpComnCfg 8 0 0 256 4 28 0\nframeCfg 2 0 200 64 250 0\n"


def awr294x(masks=(1, 2, 4, 8), extra=""):
    return cfg(masks=masks, real=True, extra=extra).replace(" 20 1 0", " 64 20 1 0")


@pytest.mark.parametrize("idle", [None, -1, 0])
def test_four_transmitters_on_two_lanes_even_if_recorded_as_four(tmp_path, idle):
    samples = scene(slots=4).real
    words = np.frombuffer(encode(samples, lanes=2), "<i2").reshape(-1, 2)
    if idle is not None:
        words = np.hstack([words, np.full_like(words, idle)])
    radar = read_capture(write(tmp_path, words.tobytes(), awr294x())).radar
    assert (radar.frames, radar.rate_hz) == (40, 50)
    chest = np.abs(radar.ranges_m - CHEST_BIN * BIN_M).argmin()
    expected = np.fft.rfft(samples[:, :4].reshape(40, 16, -1))[..., CHEST_BIN] / 64
    assert radar.profiles[..., chest] == pytest.approx(expected, abs=12)
    places = (radar.antennas_m - radar.antennas_m[0]) / radar.wavelength_m
    assert places[::4] == pytest.approx(np.array([(0, 0), (1, 0.8), (2, 0), (4, 0)]))


def test_the_configurations_own_geometry_counts(saved):
    cells = " ".join(f"{3 - tx} {rx}" for tx in range(4) for rx in range(4))
    setup = read_setup(saved(awr294x((1, 8), f"antGeometryCfg {cells} 0.5 0.7"), "a.cfg"))
    places = setup.antennas()[0] * setup.sweep.carrier_hz / 299_792_458
    assert places[[3, 4]] - places[0] == pytest.approx(np.array([(1.5, 0), (0, 2.1)]))


def test_words_after_seven_fields_are_no_eighth_and_a_stray_number_is_refused(saved):
    for remark in (" // 50 a second", " 50fps", " % 1"):
        assert read_setup(saved(cfg().replace("20 1 0", "20 1 0" + remark))).frame.period_s == 0.02
    with pytest.raises(InputError, match="line 5: the fields of frameCfg"):
        read_setup(saved(cfg().replace("20 1 0", "20 1 0 0")))


@pytest.mark.parametrize(
    ("config", "family"),
    [
        (LOW_POWER, "low-power xWRL family"),
        ("% Platform:xWRL6432\n" + cfg(), "low-power xWRL family"),
        ("12:00:00: API:select_chip_version,IWRL6432,0,\n", "low-power xWRL family"),
        ("% Platform:AWR2544\n" + cfg(), "AWR2544"),
    ],
)
def test_families_with_another_layout_are_refused_by_name(tmp_path, config, family):
    with pytest.raises(InputError, match=family):
        read_capture(write(tmp_path, encode(scene(), lanes=2), config))


def test_a_configuration_is_known_as_such_and_is_no_capture(saved):
    for path in (saved(LOW_POWER, "a.cfg"), saved(awr294x(), "a.txt")):
        assert is_setup(path)
        with pytest.raises(InputError, match="configuration or log, with no samples"):
            read_capture(path)
