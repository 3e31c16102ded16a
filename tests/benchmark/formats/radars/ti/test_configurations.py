import json
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmark.errors import InputError
from benchmark.formats.radars.ti.commands import parse_cfg, parse_log
from benchmark.formats.radars.ti.companions import find_setup, read_log, read_setup
from benchmark.formats.radars.ti.documents import parse_json, parse_xml
from benchmark.formats.radars.ti.layout import Layout
from tests.benchmark.formats.radars.dca_files import cfg

NAME = Path("radar")


def as_cfg(start, slope, samples, loops, frames, period):
    return (
        "% note\nchannelCfg 5 1 0\nadcCfg 2 1\nadcbufCfg -1 0 1 1 1\nchirpCfg 0 0 0 0 0 0 0 1\n"
        f"profileCfg 0 {start} 7 6 60 0 0 {slope} 1 {samples} 4000 0 0 30\n"
        f"frameCfg 0 0 {loops} {frames} {period} 1 0 % another\n"
    )


def as_log(start, slope, samples, loops, frames, period):
    step_hz = (3.6e9 if start > 70 else 2.7e9) / 2**26
    steps = round(start * 1e9 / step_hz), round(slope * 1e6 / (900 * step_hz))
    calls = [
        f"select_chip_version,{'AR1642' if start > 70 else 'IWR6843'},0",
        "ChannelConfig,1,5,0",
        "DataFmtConfig,5,2,1,1,1,0",
        f"ProfileConfig,0,{steps[0]},700,600,6000,0,0,{steps[1]},0,{samples},4000,0,0,30,0",
        "ChirpConfig,0,0,0,0,0,0,0,1,0",
        "FrameConfig,0,0,1,1,999999,0,512,0",
        f"FrameConfig,0,0,{frames},{loops},{round(period * 200_000)},0,512,0",
        "FrameConfig,0,0,2,2,999999,0,512,-1",
    ]
    return "".join(f"26-Nov-2026 16:11:15: API:{call},\n" for call in calls)


def as_json(start, slope, samples, loops, frames, period):
    profile = {"profileId": 0, "startFreqConst_GHz": start, "freqSlopeConst_MHz_usec": slope}
    profile |= {"adcStartTimeConst_usec": 6, "numAdcSamples": samples, "digOutSampleRate": 4000}
    span = {"chirpStartIdx": 0, "chirpEndIdx": 0}
    frame = {"numLoops": loops, "numFrames": frames, "framePeriodicity_msec": period}
    radio = {
        "rlChanCfg_t": {"rxChannelEn": "0x5"},
        "rlAdcOutCfg_t": {"fmt": {"b2AdcBits": 2, "b2AdcOutFmt": 1}},
        "rlProfiles": [{"rlProfileCfg_t": profile}],
        "rlChirps": [{"rlChirpCfg_t": span | {"profileId": 0, "txEnable": "0x1"}}],
        "rlFrameCfg_t": span | frame,
    }
    layout = {"rlDevDataFmtCfg_t": {"iqSwapSel": 1, "chInterleave": 1}}
    return json.dumps({"mmWaveDevices": [{"rfConfig": radio, "rawDataCaptureConfig": layout}]})


def as_xml(start, slope, samples, loops, frames, period):
    sections = {
        "loopbackburst": "numAdcSamples=1",
        "channel": "rx0En=1 rx1En=0 rx2En=1 rx3En=0",
        "adc": "bitsVal=2 formatVal=1 IQSwap=1",
        "lvdslane": "lane1En=1 lane2En=1",
        "profile": f"startFreqConst={start} freqSlopeConst={slope} adcStartTimeConst=6 "
        f"numAdcSamples={samples} digOutSampleRate=4000",
        "chirp": "chirpStartIdx=0 chirpEndIdx=0 tx1Enable=1",
        "frame": f"fchirpStartIdx=0 fchirpEndIdx=0 loopCount={loops} frameCount={frames} "
        f"periodicity={period}",
    }
    text = ""
    for name, params in sections.items():
        pairs = (param.replace(".", ",").split("=") for param in params.split())
        body = "".join(f'<param name="{key}" value="{value}"/>' for key, value in pairs)
        text += f"<apiname_{name}_cfg>{body}</apiname_{name}_cfg>\n"
    return f"<configuration>{text}</configuration>"


KINDS = [(as_cfg, parse_cfg), (as_log, parse_log), (as_json, parse_json), (as_xml, parse_xml)]


@pytest.mark.parametrize(("write", "parse"), KINDS)
@given(
    start=st.sampled_from([60.25, 60.75, 77.0, 80.5]),
    slope=st.floats(20, 100),
    samples=st.integers(16, 512),
    loops=st.integers(1, 255),
    frames=st.integers(0, 9999),
    period=st.floats(1, 200),
)
def test_every_kind_says_the_same(write, parse, start, slope, samples, loops, frames, period):
    setup = parse(NAME, write(start, slope, samples, loops, frames, period))
    assert setup.sweep == pytest.approx((start * 1e9, slope * 1e12, 6e-6, samples, 4e6), rel=2e-3)
    assert setup.frame == pytest.approx((0, 0, loops, frames, period / 1e3), rel=1e-4)
    assert (setup.receivers, setup.tx_masks, setup.lanes, setup.q_first) == ([0, 2], (1,), 2, True)


@pytest.mark.parametrize(("write", "parse"), KINDS)
@given(place=st.floats(0, 1), length=st.integers(0, 6), junk=st.text("-.,09 e\nx", max_size=4))
def test_a_damaged_configuration_is_refused_or_still_possible(write, parse, place, length, junk):
    text = write(77, 50, 64, 2, 10, 20)
    at = int(place * len(text))
    with suppress(InputError):
        setup = parse(NAME, text[:at] + junk + text[at + length :])
        assert setup.chirps > 0 and 0 < setup.sweep.bin_m < 1e6 and len(setup.antennas()[0])


@pytest.mark.parametrize(
    ("extra", "cause"),
    [
        ("advFrameCfg 2 0 0 1 0", "sub-frames"),
        ("lvdsStreamCfg -1 1 1 0", "headers or extra data"),
        ("chirpCfg 1 1 1 0 0 0 0 1\nframeCfg 0 1 2 0 20 1 0", "several profiles"),
        ("frameCfg 0 3 2 0 20 1 0", "not all of them are defined"),
        ("frameCfg 0 0 2", "line 6"),
    ],
)
def test_what_cannot_be_read_is_refused_by_name(extra, cause):
    with pytest.raises(InputError, match=cause):
        parse_cfg(NAME, cfg(extra=extra))


def test_the_visualizers_line_that_leaves_the_stream_off_is_no_obstacle():
    assert parse_cfg(NAME, cfg(extra="lvdsStreamCfg -1 0 0 0")) == parse_cfg(NAME, cfg())


def test_a_log_that_fits_both_bands_needs_its_chip():
    with pytest.raises(InputError, match="60 or the 77 GHz band"):
        parse_log(NAME, as_log(60.75, 50, 64, 2, 10, 20).split("\n", 1)[1])


def test_the_configuration_named_after_the_capture_wins_and_rivals_are_refused(saved):
    capture, first = saved(b"00", "run_Raw_0.bin"), saved(cfg(), "a.cfg")
    saved("[metadata]", "setup.cfg")
    assert find_setup(capture) == first
    saved(cfg(loops=4), "b.cfg")
    with pytest.raises(InputError, match=r"differ: 'a\.cfg', 'b\.cfg'"):
        find_setup(capture)
    assert saved(as_log(77, 50, 64, 2, 10, 20), "run_LogFile.txt") == find_setup(capture)


@pytest.mark.parametrize(
    ("name", "expected", "masks", "bin_m"),
    [
        ("sdk-3tx/xWR1843_profile_3D.cfg", (0, 96, 64, 0.2, 2, True), (1, 4, 2), 0.04684),
        ("studio-json/indoor_walking.setup.json", (300, 255, 256, 0.03, 4, False), (1,), 0.03920),
        ("studio-xml/comfig_1.xml", (200, 128, 256, 0.05, 2, False), (1,), 0.04354),
        ("studio-bpm/BPM_TDM.xml", (250, 264, 256, 0.04, 4, False), (5, 5, 0), 0.04163),
        (
            "studio-bpm/mmwave_BPM_TDM_config.mmwave.json",
            (250, 264, 256, 0.04, 4, False),
            (5, 5, 2),
            0.04163,
        ),
        ("dca-lost-packets/capture_LogFile.txt", (8, 128, 512, 0.04, 2, False), (1,), 0.04878),
        ("awr2243-scene/adc_data_1_LogFile.txt", (100, 6, 256, 0.2, 4, False), (7, 7, 7), 0.1953),
    ],
)
def test_real_configurations(real_data, name, expected, masks, bin_m):
    setup = read_setup(real_data("captures") / name)
    shape = (setup.frame.frames, setup.chirps, setup.sweep.samples, setup.frame.period_s)
    assert (*shape, setup.lanes, setup.q_first) == expected
    assert setup.tx_masks == masks and len(setup.receivers) == 4
    assert setup.sweep.bin_m == pytest.approx(bin_m, abs=1e-5)
    assert len(setup.slot_groups) == (1 if 7 in masks else len(masks))


@pytest.mark.parametrize(
    ("name", "slope_mhz_us", "rate_ksps"),
    [
        ("awr2243-scene/adc_data_1_LogFile.txt", 29.982, 10_000),
        ("dca-lost-packets/capture_LogFile.txt", 60.012, 10_000),
        ("studio-json/indoor_walking.mmwave.json", 42.003, 2812),
        ("studio-xml/comfig_1.xml", 64.55, 4800),
    ],
)
def test_real_sweeps(real_data, name, slope_mhz_us, rate_ksps):
    sweep = read_setup(real_data("captures") / name).sweep
    assert sweep.slope_hz_s / 1e12 == pytest.approx(slope_mhz_us, abs=5e-4)
    assert (sweep.start_hz / 1e9, sweep.adc_rate_hz / 1e3) == pytest.approx((77, rate_ksps))


def test_real_phase_coding_and_frame_size(real_data):
    folder = real_data("captures")
    assert read_setup(folder / "studio-bpm/mmwave_BPM_TDM_config.mmwave.json").phase_coded
    setup = read_setup(folder / "sdk-3tx/xWR1843_profile_3D.cfg")
    assert 2 * Layout(2).chirp_words(setup) * setup.chirps == 98_304


def test_a_real_recorder_log(real_data):
    log = read_log(real_data("captures") / "dca-lost-packets/capture_Raw_LogFile.csv")
    assert (log.lanes, log.received_packets, log.filled_packets) == (2, 5706, 56)
    assert log.gaps[0] == (14_560, 10_192) and sum(size for _, size in log.gaps) == 81_536
    assert len(log.gaps) == 8
    assert log.lost_pct == pytest.approx(0.97, abs=0.005)
