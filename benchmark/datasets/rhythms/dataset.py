"""The people of `sim-rhythms`."""

from dataclasses import replace

from benchmark.datasets.base import Dataset, Item
from benchmark.datasets.real import originals
from benchmark.datasets.rhythms.excerpts import excerpt, simulate_rhythm, with_pauses
from benchmark.datasets.rhythms.records import person_of, read_record, source_records
from benchmark.downloads.catalogue import RHYTHMS
from benchmark.recording import Recording

RECORDS = {
    "sinus": ("mitdb/101", "mitdb/103", "mitdb/113", "mitdb/115", "mitdb/117"),
    "premature": ("mitdb/116", "mitdb/118", "mitdb/208", "mitdb/214"),
    "bigeminy": ("mitdb/106", "mitdb/222", "mitdb/223", "mitdb/233"),
    "fibrillation": ("mitdb/202", "mitdb/203", "mitdb/221", "afdb/04746"),
    "block": ("mitdb/108", "mitdb/219", "mitdb/231"),
    "fast_run": ("mitdb/205", "mitdb/209", "mitdb/220", "mitdb/234"),
}
"""For each kind of rhythm, the source records. Each is a different person."""

FIRST_SEED = 100_008_000
DURATION_S = {"quick": 60.0, "standard": 60.0, "paper": 180.0}
SECOND_PAUSE_EVERY = 4
"""Everyone gets one added pause a minute, and every fourth person gets one more."""


class SimRhythms(Dataset):
    name = "sim-rhythms"
    tier = "sim"
    summary = (
        "Simulated people, seen by the simulated 77 GHz radar, whose hearts follow real rhythms: "
        "sinus rhythm, premature beats, bigeminy, atrial fibrillation, block and fast runs. "
        "Pauses of 2 to 10 s were added."
    )
    credit = f"The beat times and their labels: {RHYTHMS.citation}"
    licence = RHYTHMS.licence
    caveats = {
        "rhythm": (
            "Only the timing is real. How a premature beat or a pause moves the chest is the "
            "simulator's assumption, and nearly all pauses were added."
        )
    }
    traces = True

    def items(self) -> list[Item]:
        kinds = {record: kind for kind, records in RECORDS.items() for record in records}
        files = originals.files(RHYTHMS, kinds.__contains__)
        duration_s, items = DURATION_S[self.profile], []
        for index, (record, kind) in enumerate(kinds.items()):
            subject = f"{kind.replace('_', '-')}-{record.partition('/')[2]}"
            settings = {"record": record, "kind": kind, "seed": FIRST_SEED + index}
            pauses = round(duration_s / 60) + (index % SECOND_PAUSE_EVERY == 0)
            settings |= {"duration_s": duration_s, "pauses": pauses}
            items.append(Item(subject, subject, files[record], settings))
        return items

    def load(self, item: Item) -> Recording:
        return replace(rhythm_recording(**item.settings), subject=item.subject)


def rhythm_recording(
    record: str, kind: str, seed: int, duration_s: float = 60.0, pauses: int = 1
) -> Recording:
    """A simulated person who beats to one kind of rhythm of a source record, with added pauses."""
    beats = excerpt(read_record(record), kind, duration_s)
    return simulate_rhythm(seed, with_pauses(beats, seed, pauses, duration_s), duration_s)


def untested_records() -> list[str]:
    """The source records of the people whom `sim-rhythms` does not use. Tune and train on these."""
    tested = {person_of(record) for records in RECORDS.values() for record in records}
    return [record for record in source_records() if person_of(record) not in tested]
