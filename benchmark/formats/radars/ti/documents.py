"""mmWave Studio's saved configurations: .mmwave.json and XML."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from defusedxml import ElementTree

from benchmark.formats.notices import parsing
from benchmark.formats.radars.ti.commands import LANES_OF_INTERLEAVE
from benchmark.formats.radars.ti.setup import CHIRP_SLOTS, Chirp, Frame, Settings, Setup, Sweep

FRAME_KEYS = {
    "json": ("chirpStartIdx", "chirpEndIdx", "numLoops", "numFrames", "framePeriodicity_msec"),
    "xml": ("fchirpStartIdx", "fchirpEndIdx", "loopCount", "frameCount", "periodicity"),
}


def parse_json(path: Path, text: str) -> Setup:
    settings = Settings(path)
    with parsing(path, "an mmWave Studio .mmwave.json"):
        device, *others = json.loads(text)["mmWaveDevices"]
        radio = device["rfConfig"]
        if others:
            raise settings.unsupported("cascaded chips")
        if radio.get("waveformType", "").startswith(("advanced", "continuous")):
            raise settings.unsupported(f"the waveform {radio['waveformType']}")
        settings.rx_mask = _integer(radio["rlChanCfg_t"]["rxChannelEn"])
        form = radio["rlAdcOutCfg_t"]["fmt"]
        settings.adc = int(form["b2AdcBits"]), int(form["b2AdcOutFmt"])
        for profile in (_unitless(entry["rlProfileCfg_t"]) for entry in radio["rlProfiles"]):
            settings.sweeps[int(profile["profileId"])] = _sweep(profile)
        for chirp in (_unitless(entry["rlChirpCfg_t"]) for entry in radio["rlChirps"]):
            _add_chirps(settings, chirp, int(chirp["profileId"]), _integer(chirp["txEnable"]))
        settings.frame = _frame(radio["rlFrameCfg_t"], "json")
        codes = [entry["rlBpmChirpCfg_t"]["constBpmVal"] for entry in radio.get("rlBpmChirps", ())]
        settings.stated["phase_coded"] = any(map(_integer, codes))
        if layout := device.get("rawDataCaptureConfig", {}).get("rlDevDataFmtCfg_t"):
            settings.stated["q_first"] = layout["iqSwapSel"] == 1
            settings.stated["lanes"] = LANES_OF_INTERLEAVE[layout["chInterleave"]]
    return settings.setup()


def parse_xml(path: Path, text: str) -> Setup:
    settings = Settings(path)
    with parsing(path, "an mmWave Studio XML configuration"):
        root = ElementTree.fromstring(text.strip())
        channel, adc, lanes, profile, chirp, frame = (
            _section(root, name)
            for name in ("channel", "adc", "lvdslane", "profile", "chirp", "frame")
        )
        if channel.get("cascadeMode"):
            raise settings.unsupported("cascaded chips")
        settings.rx_mask = sum(int(channel[f"rx{rx}En"]) << rx for rx in range(4))
        settings.adc = int(adc["bitsVal"]), int(adc["formatVal"])
        settings.sweeps[0] = _sweep(profile)
        settings.frame = _frame(frame, "xml")
        # The file keeps only the chirp that was edited last.
        settings.add_chirps(0, CHIRP_SLOTS - 1, Chirp(0, tx_mask=0))
        mask = sum(int(chirp.get(f"tx{tx + 1}Enable", 0)) << tx for tx in range(4))
        _add_chirps(settings, chirp, 0, mask)
        settings.stated["q_first"] = adc["IQSwap"] == 1
        if enabled := sum(lanes.get(f"lane{lane}En", 0) for lane in range(1, 5)):
            settings.stated["lanes"] = 4 if enabled > 2 else 2
    return settings.setup()


def _section(root: Any, name: str) -> dict[str, float]:
    """Parameter names recur in unrelated sections, and numbers may have a decimal comma."""
    return {
        param.get("name"): float(param.get("value").replace(",", "."))
        for param in root.iterfind(f"apiname_{name}_cfg/param")
    }


def _unitless(values: Mapping[str, Any]) -> dict[str, Any]:
    """JSON's names are XML's with a unit added."""
    return {name.split("_")[0]: value for name, value in values.items()}


def _integer(value: str | int) -> int:
    return int(value, 0) if isinstance(value, str) else int(value)


def _sweep(profile: Mapping[str, Any]) -> Sweep:
    return Sweep(
        profile["startFreqConst"] * 1e9,
        profile["freqSlopeConst"] * 1e12,
        profile["adcStartTimeConst"] * 1e-6,
        int(profile["numAdcSamples"]),
        profile["digOutSampleRate"] * 1e3,
    )


def _add_chirps(settings: Settings, chirp: Mapping[str, Any], profile: int, mask: int) -> None:
    varied = bool(chirp.get("startFreqVar") or chirp.get("freqSlopeVar"))
    first, last = int(chirp["chirpStartIdx"]), int(chirp["chirpEndIdx"])
    settings.add_chirps(first, last, Chirp(profile, mask, varied))


def _frame(values: Mapping[str, Any], kind: str) -> Frame:
    first, last, loops, frames, period_ms = (values[key] for key in FRAME_KEYS[kind])
    return Frame(int(first), int(last), int(loops), int(frames), period_ms / 1e3)
