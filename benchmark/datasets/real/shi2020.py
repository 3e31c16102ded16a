"""Shi et al. 2020: heart sounds by a 24 GHz CW radar, with an ECG."""

import re
from collections import Counter

import numpy as np

from benchmark.datasets.base import Dataset, Item
from benchmark.datasets.real import common
from benchmark.formats.notices import refusal
from benchmark.formats.timeseries.mat import read_mat
from benchmark.recording import Recording, Waveform
from benchmark.system.locations import data_folder

FILE_NAME = re.compile(r"DATASET_[\d_-]+_Person (?P<person>\d+)\.mat")
OFF_THE_CHEST = re.compile("radar_(back|neck|carotid)", re.IGNORECASE)
"""A folder may also name the neck as the place of the stethoscope alone."""
CARRIER_HZ = 24.17e9
MOST_PER_SUBJECT = {"quick": 2, "standard": 1000, "paper": 1000}
LEAD_VARIABLES = {"lead_ii": "ecg_lead2", "lead_iii": "ecg_lead3"}


class Shi2020(Dataset):
    name = "shi2020"
    version = 2
    tier = "real"
    summary = (
        "Short recordings of adults by a 24 GHz CW radar, with ECG leads II and III, at rest, in "
        "apnea, after sport and while moving. Recordings of the back or the neck are left out."
    )
    hardware = "24.17 GHz six-port CW; ECG leads II and III"
    credit = (
        "Shi, Schellenberger et al. 2020, Scientific Data, doi 10.1038/s41597-020-0390-1; "
        "data doi 10.6084/m9.figshare.9691544.v1."
    )
    licence = "CC BY 4.0"
    caveats = common.UNTRIED_CAVEATS
    traces = True

    def items(self) -> list[Item]:
        folder = data_folder() / self.name
        items, counts = [], Counter[str]()
        for path, name in common.find_files(self.name, FILE_NAME).items():
            subject = f"person-{int(name['person']):02}"
            on_chest = not OFF_THE_CHEST.search(str(path.relative_to(folder)))
            if on_chest and counts[subject] < MOST_PER_SUBJECT[self.profile]:
                counts[subject] += 1
                items.append(Item(subject, path.stem, (path,)))
        if not items:
            raise refusal(folder, "no recording here is of the chest", "Unpack the whole archive")
        return items

    @common.naming_fetch("shi2020")
    def load(self, item: Item) -> Recording:
        path = item.files[0]
        variables = read_mat(path, ["radar_I", "radar_Q", "Fs", *LEAD_VARIABLES.values()])
        # 500 Hz in some files and 2,000 Hz in others, although the paper gives only the second.
        rate_hz = common.stated_rate_hz(path, variables, "Fs")
        i, q = (common.numbers(path, variables, name) for name in ("radar_I", "radar_Q"))
        radar = common.six_port_radar(path, i, q, rate_hz, CARRIER_HZ)

        leads = [common.numbers(path, variables, name) for name in LEAD_VARIABLES.values()]
        if any(abs(len(lead) - radar.frames) > rate_hz for lead in leads):
            cause = "its ECG and radar differ in length by over a second, so Fs cannot fit both"
            raise refusal(path, cause, common.REPORT)
        count = min(radar.frames, *map(len, leads))
        columns = np.column_stack([lead[:count] for lead in leads])
        ecg = Waveform(columns, rate_hz, leads=tuple(LEAD_VARIABLES))
        return common.with_ecg(item.subject, radar, path, ecg)
