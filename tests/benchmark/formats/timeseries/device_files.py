"""EDF and WFDB files written field by field, so that any field can be bent."""

import numpy as np

CODES = (np.arange(400) % 100 * 10 - 300).astype("<i2")
MILLIVOLTS = CODES / 1e4


def edf(pad=b" ", by_characters=False, **fields):
    """Four records of 0.5 s at 200 Hz, with a code of 0.1 µV."""
    layout = {
        **{"version": ("0", 8), "patient": ("X", 80), "recording": ("X", 80)},
        **{"date": ("01.02.24", 8), "time": ("10.00.00", 8), "size": ("512", 8)},
        **{"reserved": ("", 44), "records": ("4", 8), "duration": ("0.5", 8), "count": ("1", 4)},
        **{"label": ("ECG", 16), "sensor": ("", 80), "unit": ("uV", 8)},
        **{"low": ("-3276.8", 8), "high": ("3276.7", 8)},
        **{"low_code": ("-32768", 8), "high_code": ("32767", 8)},
        **{"filters": ("", 80), "samples": ("100", 8), "spare": ("", 32)},
    }
    header = b""
    for name, (usual, width) in layout.items():
        value = fields.get(name, usual)
        if isinstance(value, str):
            value = (value.ljust(width) if by_characters else value).encode()
        header += value.ljust(width, pad)
    return header.ljust(int(fields.get("size") or 0), pad) + CODES.tobytes()


def wfdb_record(folder, gain=b"10/uV", start=b"", end=b"\n"):
    lines = [start + b"r 1 200 400", b"r.dat 16 " + gain + b" 16 0 0 0 0 ECG", b""]
    (folder / "r.hea").write_bytes(end.join(lines))
    (folder / "r.dat").write_bytes(CODES.tobytes())
    return folder / "r.hea"
