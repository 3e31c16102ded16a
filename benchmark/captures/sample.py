"""A small simulated `--data` folder, with a raw DCA1000 capture among its files."""

import io
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmark.formats.reference_signals import plain_tables
from benchmark.recording import Waveform
from benchmark.simulation.body.heart import Heart, simulate_heart
from benchmark.simulation.conditions import NORMAL
from benchmark.simulation.scene import observe, scene_reflectors
from benchmark.simulation.sensor.adc import adc_samples
from benchmark.simulation.sensor.receiver import noise_amplitude
from benchmark.simulation.sensor.rigs import Rig, antenna_rows
from benchmark.system.output_folder import OutputFolder

SUBJECTS = 6
DURATION_S = 20.0
FIRST_SEED = 9_000
RIG = Rig(carrier_hz=79.2e9, bandwidth_hz=3.2e9, rate_hz=200.0, antennas=antenna_rows(8))
SAMPLES, SWEEP_S = 64, 32e-6
CODES_PER_UNIT = 500.0
CONFIGURATION = f"""% A simulated xWR1843: two transmitters in turn, four receivers.
channelCfg 15 5 0
adcCfg 2 1
adcbufCfg -1 0 1 1 1
profileCfg 0 77 7 6 40 0 0 100 1 {SAMPLES} 2000 0 0 30
chirpCfg 0 0 0 0 0 0 0 1
chirpCfg 1 1 0 0 0 0 0 4
frameCfg 0 1 1 {DURATION_S * RIG.rate_hz:.0f} {1e3 / RIG.rate_hz:g} 1 0
lvdsStreamCfg -1 0 1 0
"""
"""`RIG` as the SDK would be told of it. The samples span 77.6 to 80.8 GHz."""
HEADER = "subject,tier,radar,config,ecg,scg,beats,fiducials,min_range_m,max_range_m"


def write_sample(out: Path) -> list[str]:
    """Write the folder, and return its files' names. The first subject has the raw capture."""
    files: dict[str, bytes] = {}
    rows = [HEADER]
    for index in range(SUBJECTS):
        subject, seed = f"sim{index + 1}", FIRST_SEED + index
        heart = simulate_heart(seed, DURATION_S, NORMAL)
        references = _references(subject, heart)
        if index == 0:
            radar = {
                "capture.bin": _raw_capture(seed, heart),
                "capture.cfg": CONFIGURATION.encode(),
            }
            near_m, *_, far_m = RIG.ranges_m(RIG.distance_m)
            cells = [*radar, *references, f"{near_m - 0.01:.2f}", f"{far_m + 0.01:.2f}"]
        else:
            radar = {f"{subject}_radar.npz": _profiles(seed, heart)}
            cells = [*radar, "", *references, "", ""]
        files |= radar | references
        rows.append(",".join([subject, "sim", *cells]))
    files["recordings.csv"] = "\n".join([*rows, ""]).encode()
    OutputFolder(out, "sample").write(files)
    return list(files)


def _raw_capture(seed: int, heart: Heart) -> bytes:
    """Two lanes, Q first, as the SDK's demonstration firmware sends them."""
    reflectors = scene_reflectors(seed, heart.wall, heart.lung_volume, RIG, NORMAL)
    samples = adc_samples(reflectors, RIG, SAMPLES, SWEEP_S)
    words = np.stack([part.reshape(-1, 2) for part in (samples.imag, samples.real)], axis=1)
    # A Hann-windowed FFT lowers the noise's power by two thirds of the number of samples.
    deviation = noise_amplitude(RIG, NORMAL) * np.sqrt(SAMPLES / 1.5 / 2)
    words += np.random.default_rng(seed).normal(0, deviation, words.shape)
    return np.round(CODES_PER_UNIT * words).astype("<i2").tobytes()


def _profiles(seed: int, heart: Heart) -> bytes:
    radar, file = observe(seed, heart.wall, heart.lung_volume, RIG, NORMAL), io.BytesIO()
    np.savez(
        file,
        profiles=CODES_PER_UNIT * radar.profiles,
        rate_hz=radar.rate_hz,
        carrier_hz=radar.carrier_hz,
        ranges_m=radar.ranges_m,
        antennas_m=radar.antennas_m,
    )
    return file.getvalue()


def _references(subject: str, heart: Heart) -> dict[str, bytes]:
    with tempfile.TemporaryDirectory() as scratch:
        names = ("ecg", "scg", "beats", "fiducials")
        ecg, scg, beats, fiducials = (Path(scratch, f"{subject}_{name}.csv") for name in names)
        plain_tables.write_waveform(_rounded(heart.ecg), ecg, "ecg")
        plain_tables.write_waveform(_rounded(heart.scg), scg, "scg")
        plain_tables.write_times(heart.beats.round(4), beats)
        plain_tables.write_fiducials(
            {point: t.round(4) for point, t in heart.fiducials.items()}, fiducials
        )
        return {path.name: path.read_bytes() for path in (ecg, scg, beats, fiducials)}


def _rounded(waveform: Waveform) -> Waveform:
    return replace(waveform, values=waveform.values.astype(np.float64).round(5))
