"""The `replay` tier: patients' recorded chest motion, played back through a simulated radar."""

from dataclasses import replace
from zlib import crc32

import numpy as np

from benchmark.arrays import FloatArray, Times
from benchmark.datasets.base import Dataset, Item
from benchmark.errors import InputError
from benchmark.formats.reference_signals.quality import mask_unusable
from benchmark.formats.reference_signals.vhd import Patient, find_patients, mark_files, read_patient
from benchmark.recording import Recording, Waveform
from benchmark.simulation.body.breathing import lung_volume
from benchmark.simulation.body.integration import integrate
from benchmark.simulation.body.vibration import WallMotion
from benchmark.simulation.conditions import NORMAL
from benchmark.simulation.randomness import BODY_RATE_HZ
from benchmark.simulation.scene import observe
from benchmark.simulation.sensor.rigs import DEFAULT_RIG
from benchmark.system.locations import data_folder

LONGEST_S = {"quick": 40.0, "standard": 90.0, "paper": 3600.0}
SHORTEST_S = 10.0
EDGE_S = 0.25
"""Time kept before the first mark and after the last. It is too short for an unmarked beat."""
PLAUSIBLE_DELAY_S = (0.02, 0.11)
STEADY_SPREAD_S = 0.02


class ReplayVhd(Dataset):
    name = "replay-vhd"
    version = 3
    tier = "replay"
    licence = "CC BY 4.0"
    summary = (
        "Recorded chest acceleration and rotation of patients with valve disease, played back "
        "through the simulated 77 GHz radar with simulated breathing. The references are the "
        "patients' own ECG, SCG, R marks and AO marks."
    )
    credit = (
        "Yang, Fan, Aranoff, Green, Li, Liu and Tavassolian 2021, doi 10.5281/zenodo.5279448, "
        "CC BY 4.0. The marks are theirs."
    )
    caveats = {
        "scg": (
            "The simulated radar's motion and the reference SCG come from one sensor. The "
            "simulation mixes that sensor's axes, but a real radar and accelerometer would agree "
            "less."
        ),
        "fiducials": (
            "Only aortic opening (AO) is scored, and only for patients whose AO marks follow R at "
            "a steady delay. Even then, up to 30 % of a patient's marks lie on another peak."
        ),
    }
    traces = True

    def items(self) -> list[Item]:
        return [
            Item(
                patient,
                patient,
                files=(vectors, *(path for path in mark_files(vectors) if path.exists())),
                settings={"longest_s": LONGEST_S[self.profile]},
            )
            for patient, vectors in find_patients(data_folder() / "vhd").items()
        ]

    def load(self, item: Item) -> Recording:
        whole = read_patient(item.files[0])
        if not ao_is_steady(whole.r_peaks_s, whole.ao_s):
            whole = replace(whole, ao_s=np.zeros(0))
        patient = marked_stretch(whole, item.settings["longest_s"])
        if patient.ecg.duration_s < SHORTEST_S:
            raise InputError(
                f"the marks beside {item.files[0]} cover under {SHORTEST_S:g} s of it.\n"
                "  Download this patient's files again, or remove them."
            )
        wall = WallMotion(
            integrate(patient.acceleration_m_s2, patient.rate_hz, times=2),
            integrate(patient.rotation_rad_s, patient.rate_hz, times=1),
        )
        seed = replay_seed(item.name)
        lungs = lung_volume(seed, len(wall.translation_m) / BODY_RATE_HZ, NORMAL)
        leads = replace(patient.ecg, values=centred(patient.ecg.values))
        in_file = replace(leads, start_s=_first_sample(whole) / whole.rate_hz)
        ecg = replace(mask_unusable(item.files[0], in_file), start_s=0.0)
        return Recording(
            item.subject,
            observe(seed, wall, lungs, DEFAULT_RIG, NORMAL),
            ecg=ecg,
            scg=Waveform(centred(patient.acceleration_m_s2[:, 2]), patient.rate_hz),
            beats=visible_marks(patient.r_peaks_s, ecg),
            fiducials={"AO": patient.ao_s} if len(patient.ao_s) else None,
        )


def replay_seed(name: str) -> int:
    """The seed of a recording's room and breathing. It depends only on the recording's name."""
    return 200_000_000 + crc32(name.encode())


def centred(values: FloatArray) -> FloatArray:
    """Subtract the median, which removes gravity or an electrode's offset."""
    return values - np.nanmedian(values, axis=0)


def visible_marks(marks_s: Times, ecg: Waveform) -> Times:
    """Keep the marks at which some ECG lead is usable. The others cannot be on an R wave."""
    at = np.rint((marks_s - ecg.start_s) * ecg.rate_hz).astype(np.intp)
    return marks_s[np.isfinite(ecg.columns.take(at, axis=0, mode="clip")).any(axis=1)]


def _first_sample(patient: Patient) -> int:
    first_s = max(times_s[0] for times_s in (patient.r_peaks_s, patient.ao_s) if len(times_s))
    return max(0, round((first_s - EDGE_S) * patient.rate_hz))


def marked_stretch(patient: Patient, longest_s: float) -> Patient:
    """The start of the stretch that both kinds of mark cover, with its clock set to 0."""
    marks = [times_s for times_s in (patient.r_peaks_s, patient.ao_s) if len(times_s)]
    rate_hz = patient.rate_hz
    first = _first_sample(patient)
    end = round((min(times_s[-1] for times_s in marks) + EDGE_S) * rate_hz)
    end = min(end, first + round(longest_s * rate_hz), len(patient.ecg.values))

    def within(times_s: Times) -> Times:
        return times_s[(times_s >= first / rate_hz) & (times_s < end / rate_hz)] - first / rate_hz

    return Patient(
        rate_hz,
        patient.acceleration_m_s2[first:end],
        patient.rotation_rad_s[first:end],
        replace(patient.ecg, values=patient.ecg.values[first:end]),
        within(patient.r_peaks_s),
        within(patient.ao_s),
    )


def ao_delays_s(r_peaks_s: Times, ao_s: Times) -> FloatArray:
    """The time from each R mark to the nearest AO mark."""
    return ao_s[np.searchsorted((ao_s[1:] + ao_s[:-1]) / 2, r_peaks_s)] - r_peaks_s


def ao_is_steady(r_peaks_s: Times, ao_s: Times) -> bool:
    """Whether R to AO has a median of 20 to 110 ms and an interquartile range of 20 ms or less."""
    if len(ao_s) == 0:
        return False
    low_s, median_s, high_s = np.percentile(ao_delays_s(r_peaks_s, ao_s), [25, 50, 75])
    plausible = PLAUSIBLE_DELAY_S[0] <= median_s <= PLAUSIBLE_DELAY_S[1]
    return bool(plausible and high_s - low_s <= STEADY_SPREAD_S)
