"""Schellenberger et al. 2020: a 24 GHz CW radar and a clinical monitor, on a tilt table."""

import re

from benchmark.datasets.base import Dataset, Item
from benchmark.datasets.real import common
from benchmark.formats.notices import refusal
from benchmark.formats.timeseries.mat import read_mat
from benchmark.recording import Recording, Waveform
from benchmark.system.locations import data_folder

FILE_NAME = re.compile(r"(?P<subject>GDN\d{4})_\d+_(?P<scenario>[A-Za-z]+)\.mat")
CARRIER_HZ = 24e9
LONGEST_S = {"quick": 40.0, "standard": 300.0, "paper": 3600.0}
BETTER_ON_FIRST_LEAD = ("GDN0006", "GDN0015", "GDN0021", "GDN0022")
"""Subjects for whom the authors' validation script uses the first lead and not the second."""


class Schellenberger2020(Dataset):
    name = "schellenberger2020"
    version = 2
    tier = "real"
    summary = (
        "Healthy adults at rest, recorded by a 24 GHz CW radar with one ECG lead. The `paper` "
        "profile adds Valsalva manoeuvres, apnea and tilting, including the movement of the tilt "
        "table."
    )
    hardware = "24 GHz six-port CW; a clinical monitor's ECG"
    credit = (
        "Schellenberger, Shi et al. 2020, Scientific Data 7:291, doi 10.1038/s41597-020-00629-5; "
        "data doi 10.6084/m9.figshare.12186516."
    )
    licence = "CC BY 4.0"
    caveats = common.UNTRIED_CAVEATS
    traces = True

    def items(self) -> list[Item]:
        items = [
            Item(name["subject"], path.stem, (path,), {"longest_s": LONGEST_S[self.profile]})
            for path, name in common.find_files(self.name, FILE_NAME).items()
            if self.profile == "paper" or name["scenario"] == "Resting"
        ]
        if not items:
            remedy = "Add the Resting files, or use --profile paper"
            raise refusal(data_folder() / self.name, "no recording here is at rest", remedy)
        return items

    @common.naming_fetch("schellenberger2020")
    def load(self, item: Item) -> Recording:
        path, longest_s = item.files[0], item.settings["longest_s"]
        lead = "tfm_ecg1" if item.subject in BETTER_ON_FIRST_LEAD else "tfm_ecg2"
        # The files spell I and Q in lower case, and the paper in capitals.
        names = ["radar_i", "radar_q", "radar_I", "radar_Q", "fs_radar", "fs_ecg", lead]
        variables = {name.lower(): value for name, value in read_mat(path, names).items()}

        rate_hz = common.stated_rate_hz(path, variables, "fs_radar")
        i, q = (common.numbers(path, variables, name) for name in ("radar_i", "radar_q"))
        frames = round(longest_s * rate_hz)
        radar = common.six_port_radar(path, i[:frames], q[:frames], rate_hz, CARRIER_HZ)

        ecg_hz = common.stated_rate_hz(path, variables, "fs_ecg")
        ecg = Waveform(common.numbers(path, variables, lead), ecg_hz)
        return common.with_ecg(item.subject, radar, path, ecg)
