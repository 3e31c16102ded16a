import json

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from benchmark.errors import InputError
from benchmark.formats.notices import InputWarning
from benchmark.formats.radars import chirps
from benchmark.formats.radars.capture import RadarOptions
from benchmark.formats.radars.reader import capture_files, read_capture
from benchmark.formats.radars.ti.dca1000 import open_decoder
from benchmark.formats.radars.ti.layout import Layout
from tests.benchmark.formats.radars.dca_files import (
    BIN_M,
    CHEST_BIN,
    PAYLOAD,
    cfg,
    encode,
    packets,
    scene,
    write,
)

pytestmark = pytest.mark.filterwarnings("error::benchmark.formats.notices.InputWarning")

DATA = encode(scene(), lanes=2)
FRAME_BYTES = len(DATA) // 40


@pytest.fixture
def clean(tmp_path_factory):
    return read_capture(write(tmp_path_factory.mktemp("clean"), DATA)).radar.profiles


@given(
    lanes=st.sampled_from([2, 4]),
    rx=st.sampled_from([1, 5, 7, 15]),
    masks=st.sampled_from([(1,), (1, 4), (1, 4, 2)]),
    bits=st.sampled_from([12, 14, 16]),
    q_first=st.booleans(),
    reordered=st.booleans(),
    real=st.booleans(),
    seed=st.integers(0, 99),
)
def test_every_layout_is_found_from_the_signal_and_decoded_exactly(
    tmp_path_factory, lanes, rx, masks, bits, q_first, reordered, real, seed
):
    assume(lanes == 4 or rx != 7)
    samples = scene(4, len(masks), 2, rx.bit_count(), seed)
    samples = samples.real if real else samples
    data = encode(samples, lanes, q_first, reordered, bits)
    path = write(tmp_path_factory.mktemp("dca"), data, cfg(rx, masks, bits=bits, real=real))
    decoded = open_decoder(path, RadarOptions())[0].chirps(0, 8 * len(masks))
    assert np.array_equal(decoded, samples.reshape(decoded.shape))


def test_transmitters_stay_apart_and_a_receding_chest_raises_the_phase(tmp_path):
    samples = scene(slots=3)
    radar = read_capture(write(tmp_path, encode(samples, 2), cfg(masks=(1, 4, 2)))).radar
    chest = np.flatnonzero(np.isclose(radar.ranges_m, CHEST_BIN * BIN_M))[0]
    direct = samples[:, :3].reshape(40, 12, 64) @ np.exp(
        -2j * np.pi * CHEST_BIN * np.arange(64) / 64
    )
    assert radar.profiles[:, :, chest] == pytest.approx(direct / 64, abs=20)
    assert radar.carrier_hz == pytest.approx(77e9 + 50e12 * (6e-6 + 16e-6))
    places = 2 * (radar.antennas_m - radar.antennas_m[0]) / radar.wavelength_m
    assert pytest.approx(np.array([[*range(8), 2, 3, 4, 5], [0] * 8 + [1] * 4])) == places.T


def test_blocks_leave_no_seams(tmp_path, clean, monkeypatch):
    monkeypatch.setattr(chirps, "BLOCK_BYTES", 3 * FRAME_BYTES)
    assert read_capture(write(tmp_path, DATA)).radar.profiles == pytest.approx(clean, abs=1e-3)


def test_parts_are_joined_in_numeric_order(tmp_path, clean):
    size = 5 * PAYLOAD
    for part, start in enumerate(range(0, len(DATA), size)):
        path = write(tmp_path, DATA[start : start + size], name=f"run_Raw_{part}.bin")
    assert part > 10 and np.array_equal(read_capture(path).radar.profiles, clean)
    assert len(capture_files(path, RadarOptions())) == part + 2
    (tmp_path / "run_Raw_3.bin").unlink()
    with pytest.raises(InputError, match=r"run_Raw_3\.bin is missing"):
        read_capture(path)


@given(order=st.permutations(range(len(packets(DATA)))), cut=st.integers(8, 50))
def test_packets_in_any_order_and_in_two_files(tmp_path_factory, order, cut):
    folder, records = tmp_path_factory.mktemp("dca"), packets(DATA)
    arrived = records[:8] + [records[k] for k in order if k >= 8]
    write(folder, b"".join(arrived[cut:]), name="run_Raw_1.bin")
    path = write(folder, b"".join(arrived[:cut]), name="run_Raw_0.bin")
    assert open_decoder(path, RadarOptions())[0].stream.words(0, len(DATA)).tobytes() == DATA


@pytest.mark.parametrize("kind", ["filled", "headers", "udp"])
def test_lost_packets_cost_their_chirps_and_move_nothing(tmp_path, clean, monkeypatch, kind):
    monkeypatch.setattr(chirps, "BLOCK_BYTES", FRAME_BYTES)
    records = packets(DATA, udp=kind == "udp")
    data = b"".join(records[:10] + records[13:])
    if kind == "filled":
        data = DATA[: 10 * PAYLOAD] + bytes(3 * PAYLOAD) + DATA[13 * PAYLOAD :]
    with pytest.warns(InputWarning, match="were lost"):
        capture = read_capture(write(tmp_path, data))
    # Bytes 14,560 to 18,928 touch chirps 14 to 18: all of frames 7 and 8, and half of frame 9.
    assert np.flatnonzero(capture.radar.lost()).tolist() == [7, 8]
    assert capture.lost_pct == pytest.approx(100 * 3 * PAYLOAD / len(DATA), abs=0.01)
    assert capture.radar.profiles[9:] == pytest.approx(clean[9:], abs=5)


@pytest.mark.parametrize("headers", [True, False])
def test_a_late_start_skips_to_the_next_frame(tmp_path, clean, headers):
    (tmp_path / "run_Raw_LogFile.csv").write_text("First Packet ID - 3\r\n")
    data = b"".join(packets(DATA)[2:]) if headers else DATA[2 * PAYLOAD :]
    with pytest.warns(InputWarning, match="2 frames late"):
        capture = read_capture(write(tmp_path, data, name="run_Raw_0.bin"))
    assert capture.radar.profiles == pytest.approx(clean[2:], abs=1e-3)


def test_the_recorders_settings_are_obeyed(tmp_path, clean):
    card = {"lvdsMode": 2, "dataFormatConfig": {"reorderEnable": 1, "MSBToggle": 1}}
    (tmp_path / "card.json").write_text(json.dumps({"DCA1000Config": card}))
    words = np.frombuffer(encode(scene(), 2, reordered=True), "<u2") ^ 0x8000
    assert np.array_equal(read_capture(write(tmp_path, words.tobytes())).radar.profiles, clean)


def test_a_configuration_is_obeyed_against_the_signal_aloud_and_can_be_overridden(tmp_path, clean):
    path = write(tmp_path, DATA, cfg(extra="adcbufCfg -1 0 1 1 1"))
    with pytest.warns(InputWarning, match="try iq_order iq"):
        read_capture(path)
    capture = read_capture(path, RadarOptions(iq_order="iq"))
    assert np.array_equal(capture.radar.profiles, clean)
    assert "I first (as given" in " ".join(capture.decisions)
    with pytest.warns(InputWarning) as caught:
        read_capture(path, RadarOptions(lanes=4))
    assert "clearer with lanes 2" in str(caught[0].message)


def test_where_nothing_shows_the_lanes_the_user_is_asked(tmp_path):
    noise = np.random.default_rng(0).integers(-99, 99, len(DATA) // 2, np.int16)
    with pytest.raises(InputError, match="two lanes or four"):
        read_capture(write(tmp_path, noise.tobytes()))


def test_a_partial_frame_is_dropped_and_less_than_one_refused(tmp_path):
    with pytest.warns(InputWarning, match="39.5 frames of 2,048 bytes"):
        assert read_capture(write(tmp_path, DATA[:-1023])).radar.frames == 39
    with pytest.raises(InputError, match=r"1,000 bytes: 0\.5 frames of 2,048"):
        read_capture(write(tmp_path, DATA[:1000]))


def test_a_long_capture_keeps_only_the_bins_around_the_motion(tmp_path, monkeypatch):
    monkeypatch.setattr(chirps, "USUAL_PROFILE_BYTES", 40 * 4 * 8 * 5)
    path = write(tmp_path, DATA)
    assert read_capture(path).radar.ranges_m / BIN_M == pytest.approx(CHEST_BIN + np.arange(-2, 3))
    chosen = read_capture(path, RadarOptions(min_range_m=1, max_range_m=2)).radar.ranges_m
    assert chosen / BIN_M == pytest.approx(np.arange(11, 22))


def test_samples_at_full_scale_count_as_clipped(tmp_path):
    samples = scene().real.copy()
    samples[:4, :, :, 0] = 2047
    path = write(tmp_path, encode(samples, 2, bits=12), cfg(bits=12, real=True))
    assert read_capture(path).clipped_pct == pytest.approx(100 * 4 / 40 / 64)


@pytest.mark.parametrize(
    ("name", "shape", "first", "total", "bin_m", "brightest"),
    [
        ("iwr6843-chest/adc_data.bin", (800, 4, 100), -269 + 602j, 1339921 + 8769676j, 0.09993, 7),
        ("awr2243-scene/adc_data_1.bin", (600, 4, 256), 105 - 43j, -1409335 + 2315832j, 0.1953, 15),
    ],
)
def test_real_captures(real_data, name, shape, first, total, bin_m, brightest):
    path = real_data("captures") / name
    decoder, _ = open_decoder(path, RadarOptions())
    samples = decoder.chirps(0, round(decoder.frames * decoder.setup.chirps))
    assert (samples.shape, samples[0, 0, 0], samples.sum(dtype=complex)) == (shape, first, total)
    radar = read_capture(path, RadarOptions(min_range_m=0, max_range_m=9)).radar
    assert radar.ranges_m[1] == pytest.approx(bin_m, abs=1e-5)
    assert np.mean(np.abs(radar.profiles) ** 2, axis=(0, 1)).argmax() == brightest


def test_the_order_of_real_samples_and_the_brightness_of_real_echoes(real_data):
    folder = real_data("captures")
    chest = open_decoder(folder / "iwr6843-chest/adc_data.bin", RadarOptions())[0]
    assert chest.chirps(0, 1)[0, 0, 1] == -189 + 390j
    assert (chest.frames, chest.setup.frame.period_s, chest.layout) == (400, 0.05, Layout(2))
    room = open_decoder(folder / "awr2243-scene/adc_data_1.bin", RadarOptions())[0]
    samples = room.chirps(0, 600)
    assert samples[0, :, 0].tolist() == [105 - 43j, -77 - 128j, -78 - 9j, 132 + 19j]
    assert samples[0, 0, 1] == 108 - 49j
    power_db = 10 * np.log10(np.mean(np.abs(chirps.range_spectrum(samples)) ** 2, axis=(0, 1)))
    assert np.argsort(-power_db)[:4].tolist() == [15, 2, 16, 22]
    assert power_db[[2, 16, 22]] - power_db[15] == pytest.approx([-0.4, -1.0, -1.1], abs=0.06)
