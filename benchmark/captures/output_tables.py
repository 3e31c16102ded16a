"""The tables that `predict` writes, block by block."""

import shutil
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from benchmark.arrays import FloatArray, Times
from benchmark.captures.blocks import Block, merged, readable_intervals_s
from benchmark.formats.reference_signals.plain_tables import write_columns
from benchmark.recording import Waveform
from benchmark.task import Task

RATE = "heart_rate"
DECIMALS = 3
"""Decimals of a confidence, and the fewest of a waveform (1 µV of ECG, or 1 mm/s² of SCG)."""


@dataclass
class OutputTables:
    """Writes into `folder`, and holds no waveform but that of the block with `shown_s` in it."""

    tasks: Mapping[str, Task[Any]]
    folder: Path
    shown_s: float
    shown: dict[str, Any] = field(default_factory=dict)
    blocks: list[Block] = field(default_factory=list)
    _with_samples: set[str] = field(default_factory=set)

    @property
    def beats(self) -> Times:
        return np.concatenate([np.empty(0), *(b.outputs.get("beats", ()) for b in self.blocks)])

    @property
    def confidence(self) -> FloatArray | None:
        parts = [block.confidence for block in self.blocks if block.confidence is not None]
        return np.concatenate(parts) if parts else None

    @property
    def unreadable_s(self) -> FloatArray:
        return merged(np.concatenate([block.unreadable_s for block in self.blocks]))

    @property
    def heart_rate_bpm(self) -> float | None:
        """The mean over what was readable. A method's own rate is of whole blocks."""
        intervals_s = readable_intervals_s(self.beats, self.unreadable_s)
        own = [(b.outputs[RATE], b.readable_s) for b in self.blocks if RATE in b.outputs]
        gives_beats = any("beats" in block.outputs for block in self.blocks)
        if gives_beats and (len(self.unreadable_s) or not own):
            return round(60 / float(intervals_s.mean()), 2) if len(intervals_s) else None
        total_s = sum(seconds for _, seconds in own)
        return round(float(sum(bpm * s for bpm, s in own) / total_s), 2) if total_s else None

    def add(self, block: Block) -> None:
        part = self.folder / "part"
        confidence = None if block.confidence is None else block.confidence.round(DECIMALS)
        for name, value in block.outputs.items():
            if name == "beats" and confidence is not None:
                write_columns(part, ["time_s", "confidence"], [value, confidence])
            elif name != RATE:
                self.tasks[name].write(_rounded(value), part)
            else:
                continue
            _append(part, self.folder / f"{name}.csv")
            if not isinstance(value, Waveform) or np.isfinite(value.values).any():
                self._with_samples.add(name)
        if block.start_s <= self.shown_s < block.end_s:
            self.shown = {name: v for name, v in block.outputs.items() if name != RATE}
        light = {name: block.outputs[name] for name in ("beats", RATE) if name in block.outputs}
        self.blocks.append(replace(block, outputs=light, confidence=confidence))

    def finish(self, dropped: set[str], states_unreadable: bool) -> dict[str, Path]:
        """Every table by its name. An output that is `dropped`, or is all gaps, has none."""
        for name in self.tasks.keys() - (self._with_samples - dropped):
            (self.folder / f"{name}.csv").unlink(missing_ok=True)
            self.shown.pop(name, None)
        if "beats" in self.shown:
            self.shown["beats"] = self.beats
        if RATE not in dropped and (rate_bpm := self.heart_rate_bpm) is not None:
            self.tasks[RATE].write(rate_bpm, self.folder / f"{RATE}.csv")
        if states_unreadable or len(self.unreadable_s):
            columns = list(self.unreadable_s.T)
            write_columns(self.folder / "unreadable.csv", ["start_s", "end_s"], columns)
        return {path.name: path for path in sorted(self.folder.iterdir())}


def _rounded(output: Any) -> Any:
    """A small waveform gets more decimals, so that its usual peaks keep three digits."""
    if not isinstance(output, Waveform):
        return output
    sizes = np.abs(output.values[np.isfinite(output.values) & (output.values != 0)])
    needed = 2 - int(np.floor(np.log10(np.quantile(sizes, 0.99)))) if len(sizes) else 0
    # Adding 0 turns -0.0 into 0.0.
    return replace(output, values=output.values.astype(float).round(max(DECIMALS, needed)) + 0.0)


def _append(part: Path, table: Path) -> None:
    """The rows of `part`, which is removed, below those of `table`."""
    if not table.exists():
        part.rename(table)
        return
    with part.open("rb") as rows, table.open("ab") as file:
        rows.readline()
        shutil.copyfileobj(rows, file)
    part.unlink()
