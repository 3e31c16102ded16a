"""Range profiles from TI's vital-signs demo, each recording with one typed heart rate."""

from benchmark.datasets.base import Dataset, Item
from benchmark.datasets.real import demo_logs, originals
from benchmark.downloads.catalogue import VSD
from benchmark.formats.radars.capture import RadarOptions
from benchmark.formats.radars.ti.vitals_log import on_chip_rate_bpm
from benchmark.recording import Recording

RADAR = RadarOptions(rate_hz=20.0, carrier_ghz=79.0, iq_order="iq")
"""The source does not state the band. This is the middle of the demo's usual 77-81 GHz."""
LOST_FRAMES = {
    "p14/140": {35: 6, 36: 6, 60: 6},
    "p14/158": {39: 5},
    "p25/78": {39: 3, 42: 3, 43: 2},
}
"""Lost frames by recording and by the row after each gap. They are fixed, so scores repeat."""


class Vsd(Dataset):
    name = "vsd"
    tier = "real"
    summary = (
        "24 people in 91 recordings of 40 s, made by a real TI radar at 0.8 m, with 63 range bins "
        "at 20 frames/s. The reference is one heart rate for each recording."
    )
    hardware = "TI FMCW radar, taken as 77-81 GHz, 20 frames/s; a typed heart rate"
    credit = VSD.citation
    licence = VSD.licence
    caveats = {
        "rate": "The reference is one whole number for each recording, typed in from a device that "
        "the source does not name. Folders that may belong to the same person were merged "
        "into one subject."
    }
    traces = True

    def items(self) -> list[Item]:
        recordings = originals.files(VSD)
        return [Item(name.split("/")[0], name, files) for name, files in recordings.items()]

    def load(self, item: Item) -> Recording:
        *_, typed = originals.verified(VSD, item)
        radar = demo_logs.read_log(item.files[0], RADAR, LOST_FRAMES.get(item.name, {})).radar
        return Recording(item.subject, radar, heart_rate_bpm=float(typed))

    def on_chip_rate_bpm(self, item: Item) -> float | None:
        originals.verified(VSD, item)
        return on_chip_rate_bpm(item.files[1])
