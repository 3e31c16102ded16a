"""Writes DCA1000 captures word by word, as TI's SWRA581B lays them out."""

import struct

import numpy as np

PAYLOAD = 1456
SAMPLES = 64
BIN_M = 299_792_458 * 2e6 / (2 * 50e12 * SAMPLES)
CHEST_BIN = 9


def cfg(rx=15, masks=(1,), loops=2, frames=0, bits=16, real=False, extra=""):
    chirps = "".join(f"chirpCfg {k} {k} 0 0 0 0 0 {mask}\n" for k, mask in enumerate(masks))
    return (
        f"channelCfg {rx} 7 0\nadcCfg {(bits - 12) // 2} {int(not real)}\n"
        f"profileCfg 0 77 7 6 40 0 0 50 1 {SAMPLES} 2000 0 0 30\n{chirps}"
        f"frameCfg 0 {len(masks) - 1} {loops} {frames} 20 1 0\n{extra}"
    )


def scene(frames=40, slots=1, loops=2, receivers=4, seed=0, turn=0.05):
    """Integer samples (frame, chirp, receiver, sample) of a chest that recedes, and a wall."""
    rng = np.random.default_rng(seed)
    tone = lambda cycles: np.exp(2j * np.pi * cycles * np.arange(SAMPLES) / SAMPLES)  # noqa: E731
    gains = np.exp(2j * np.pi * rng.random((2, slots, receivers, 1)))
    chest = np.exp(1j * turn * np.arange(frames))[:, None, None, None] * gains[0] * tone(CHEST_BIN)
    samples = np.tile(800 * chest + 500 * gains[1] * tone(20.3), (1, loops, 1, 1))
    return np.round(samples + rng.normal(0, 4, (*samples.shape, 2)) @ [1, 1j])


def encode(samples, lanes, q_first=False, reordered=False, bits=16):
    words = []
    for chirp in samples.reshape(-1, *samples.shape[2:]):
        if lanes == 4:
            groups = np.pad(chirp, [(0, 4 - len(chirp)), (0, 0)]).T
        else:
            groups = chirp.reshape(-1, 2)
        if np.iscomplexobj(samples):
            halves = [groups.imag, groups.real] if q_first else [groups.real, groups.imag]
            groups = np.stack(halves, axis=-1) if reordered else np.hstack(halves)
        words.append(groups.ravel())
    return (np.concatenate(words).astype(int) % 2**bits).astype("<u2").tobytes()


def packets(data, udp=False):
    """Each payload behind its header."""
    records = []
    for number, start in enumerate(range(0, len(data), PAYLOAD), start=1):
        payload = data[start : start + PAYLOAD]
        head = struct.pack("<I", number) + (b"" if udp else struct.pack("<I", len(payload)))
        records.append(head + start.to_bytes(6, "little") + payload)
    return records


def write(folder, data, config=None, name="run.bin"):
    (folder / "run.cfg").write_text(config or cfg())
    (folder / name).write_bytes(data)
    return folder / name
