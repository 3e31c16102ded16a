"""Opens a DCA1000 capture with the files that lie beside it."""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from benchmark.formats.limits import FRAME_BYTES
from benchmark.formats.notices import refusal, warn
from benchmark.formats.radars.capture import RadarOptions
from benchmark.formats.radars.chirps import Chirps
from benchmark.formats.radars.signatures import check_raw
from benchmark.formats.radars.ti import companions
from benchmark.formats.radars.ti.blocks import Decoder
from benchmark.formats.radars.ti.companions import RecorderLog
from benchmark.formats.radars.ti.decisions import Stated, choose_layout
from benchmark.formats.radars.ti.layout import Layout, has_idle_lanes
from benchmark.formats.radars.ti.stream import PAYLOAD_BYTES, find_parts, open_stream


class Files(NamedTuple):
    parts: tuple[Path, ...]
    config: Path
    log: Path | None
    recorder: Path | None


def dca1000_files(path: Path, options: RadarOptions) -> tuple[Path, ...]:
    parts, *others = _find_files(path, options)
    return (*parts, *(other for other in others if isinstance(other, Path)))


def open_dca1000(path: Path, options: RadarOptions) -> Chirps:
    files = _find_files(path, options)
    decoder, decisions = open_decoder(path, options)
    _check_size(path, files.config, decoder)
    setup, stream = decoder.setup, decoder.stream
    antennas_m, places = setup.antennas()
    if len(stream.parts) > 1:
        decisions.append(f"{len(stream.parts)} parts are joined.")
    if stream.has_headers:
        decisions.append("Packets are placed by their headers.")
    if (turns := len(setup.slot_groups)) < setup.chirps:
        decisions.append(
            f"A frame's {setup.chirps} chirps are averaged by transmitter, into {turns}."
        )
    decisions.append(f"The {len(antennas_m)} virtual antennas {places}.")
    return Chirps(
        path,
        "TI DCA1000",
        decoder.block,
        int(decoder.frames),
        decoder.frame_bytes,
        float(f"{1 / setup.frame.period_s:.12g}"),
        setup.sweep.carrier_hz,
        setup.ranges_m,
        antennas_m,
        (f"The configuration is {files.config.name}.", *decisions),
    )


def open_decoder(path: Path, options: RadarOptions) -> tuple[Decoder, list[str]]:
    """The capture's raw chirps, and what was decided about their layout."""
    files = _find_files(path, options)
    setup = companions.read_setup(files.config)
    log = companions.read_log(files.log) if files.log else RecorderLog()
    card = companions.read_recorder_settings(files.recorder) if files.recorder else None
    stream = open_stream(files.parts, max(log.first_packet - 1, 0) * PAYLOAD_BYTES)
    decoder = Decoder(stream, setup, Layout(4), bool(card and card.top_bit_flipped))
    if decoder.frame_bytes > FRAME_BYTES:
        cause = (
            f"it describes frames of {decoder.frame_bytes:,} bytes, "
            f"and the limit is {FRAME_BYTES:,}"
        )
        raise refusal(files.config, cause, "Check the numbers of loops and samples")
    if stream.first_signal >= stream.end:
        cause = "it holds no signal: every sample is zero"
        raise refusal(path, cause, "Check the cables and record again")
    if _is_padded(decoder, options):
        decision = "The signal shows that 2 lanes were recorded as 4, so the idle two are dropped."
        return replace(decoder, layout=Layout(2, padded=True)), [decision, "The samples are real."]
    configured = "from the configuration"
    lanes = (
        Stated(options.lanes or 0, "as given"),
        Stated(log.lanes, "from the recorder's log"),
        Stated(card.lanes if card else 0, "from the recorder's settings"),
        Stated(setup.lanes or 2 * setup.is_awr294x, configured),
    )
    reordered = Stated(card.reordered, "from the recorder's settings") if card else None
    q_first = None if setup.q_first is None else Stated(setup.q_first, configured)
    if stream.end - stream.start < Layout(2).chirp_words(setup) * 2 * setup.chirps:
        _check_size(path, files.config, replace(decoder, layout=Layout(2)))
    layout, decisions = choose_layout(
        path,
        decoder,
        next((stated for stated in lanes if stated.value in (2, 4)), None),
        reordered if options.reordered is None else Stated(options.reordered, "as given"),
        Stated(options.iq_order == "qi", "as given") if options.iq_order else q_first,
    )
    return replace(decoder, layout=layout), decisions


def _is_padded(decoder: Decoder, options: RadarOptions) -> bool:
    """Whether idle lanes pad the stream, as when a two-lane AWR294x is recorded in lvdsMode 1."""
    setup, start = decoder.setup, decoder.stream.first_signal // 8 * 8
    two_lanes = (options.lanes or setup.lanes or 2 * setup.is_awr294x) == 2
    if setup.is_complex or not two_lanes or not Layout(2).fits(setup):
        return False
    return has_idle_lanes(decoder.stream.words(start, start + 8 * PAYLOAD_BYTES))


def _find_files(path: Path, options: RadarOptions) -> Files:
    parts = find_parts(path)
    check_raw(parts[0])
    return Files(
        parts,
        companions.main_setup(options.config or companions.find_setup(path)),
        companions.find_log(path),
        companions.find_recorder_settings(path),
    )


def _check_size(path: Path, config: Path, decoder: Decoder) -> None:
    size, frames = decoder.stream.end - decoder.stream.start, max(decoder.frames, 0)
    holds = f"it holds {size:,} bytes: {frames:,.1f} frames of {decoder.frame_bytes:,} bytes each"
    doubt = f"capture may be cut short, or {config.name} may belong to another one"
    if frames < 1:
        raise refusal(path, holds, f"The {doubt}")
    if decoder.stream.start:
        skipped = decoder.start // decoder.frame_bytes
        warn(path, f"its first packets were lost, so it begins {skipped:,} frames late")
    elif frames > (planned := decoder.setup.frame.frames) > 0:
        message = (
            f"{holds}, but {config.name} asks for {planned:,}. That "
            "configuration may belong to another capture"
        )
        warn(path, message)
    elif frames % 1:
        warn(path, f"{holds}; the partial frame is dropped. The {doubt}")
    elif frames < planned:
        warn(path, f"{holds}, not {planned:,}. The {doubt}")
