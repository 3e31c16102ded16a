"""Finds the captures among the files and folders that a user names, and names their outputs."""

import itertools
import os
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from benchmark.errors import InputError
from benchmark.formats.manifests.manifest import find_manifest, read_manifest
from benchmark.formats.notices import collected, warn
from benchmark.formats.radars import infineon
from benchmark.formats.radars.capture import RadarOptions
from benchmark.formats.radars.reader import capture_files
from benchmark.formats.radars.ti import companions
from benchmark.formats.timeseries.reader import READERS
from benchmark.system.output_folder import OutputFolder

ENDINGS = (".bin", ".dat", ".h5", ".hdf5", ".csv", ".tsv", ".txt", ".log", ".gz", ".xlsx", *READERS)
"""In a folder, files with any other ending are ignored."""
SUMMARY = "summary.csv"
UNSAFE = re.compile(r'[<>:"/\\|?*\x00-\x1f]')
"""What some system does not allow in a folder's name."""


def is_one_capture(paths: Sequence[Path]) -> bool:
    """Whether the user named one file, or the folder of one Infineon recording."""
    return len(paths) == 1 and (not _is_folder(paths[0]) or _is_recording(paths[0]))


def find_captures(paths: Sequence[Path], options: RadarOptions) -> list[Path]:
    """Each capture once, in order, without the files that belong to another capture.

    A file that cannot be read stays in the list, so that its fault is reported.
    """
    found = [
        each
        for path in paths
        for each in (_in_folder(path) if _is_folder(path) else [path])
        if not _is_companion(each)
    ]
    files = {path: _files_of(path, options) for path in found}
    others = {file for own in files.values() for file in own[1:]}
    by_samples: dict[Path, Path] = {}
    for path, own in files.items():
        if own[0] not in others:
            by_samples.setdefault(own[0], path)
    if not by_samples:
        names = ", ".join(map(str, paths))
        raise InputError(f"no capture was found in {names}.\n  Name a capture's file itself.")
    return list(by_samples.values())


def folder_names(captures: Sequence[Path]) -> list[str]:
    """Each capture's stem. Where stems clash, the folders or endings that differ are added."""
    paths = [Path(os.path.abspath(path)) for path in captures]  # noqa: PTH100 - keeps links
    stems = {path: path.name if _is_folder(path) else path.stem for path in paths}
    namesakes = defaultdict(list)
    for path, stem in stems.items():
        namesakes[stem.casefold()].append(path)
    prefixes: dict[Path, tuple[str, ...]] = {}
    for group in namesakes.values():
        prefixes |= _telling_folders(group)
    twins = Counter((path.parent, stem.casefold()) for path, stem in stems.items())
    taken, names = {SUMMARY}, []
    for path in paths:
        parts = [*prefixes[path], stem := stems[path]]
        parts += [path.suffix[1:]] * (twins[path.parent, stem.casefold()] > 1)
        base = UNSAFE.sub("_", "_".join(parts))[-120:].strip(". ") or "capture"
        name, number = base, 1
        while name.casefold() in taken:
            number += 1
            name = f"{base}_{number}"
        taken.add(name.casefold())
        names.append(name)
    return names


def _telling_folders(paths: list[Path]) -> dict[Path, tuple[str, ...]]:
    """For each path, as few of its last folders as tell the paths' folders apart."""
    for count in itertools.count():
        tails = {path: path.parent.parts[::-1][:count][::-1] for path in paths}
        if len(set(tails.values())) == len({path.parent for path in paths}):
            break
    return tails


def _in_folder(folder: Path) -> Iterator[Path]:
    """The radar files of its manifest, or else what may be a capture in it and below it."""
    if _is_recording(folder):
        yield folder
        return
    if manifest := find_manifest(folder):
        try:
            with collected():
                yield from [row.files["radar"] for row in read_manifest(manifest)]
            return
        except InputError as error:
            warn(folder, f"its manifest is faulty, so every file is tried: {error}")
    ours = [name for by in ("predict", "run") for name in OutputFolder(folder, by).written() or ()]
    for path in sorted(folder.iterdir()):
        if path.name.startswith((".", "~$")) or path.name in ours or path == manifest:
            continue
        if not path.is_dir():
            yield from [path] * (path.suffix.lower() in ENDINGS)
        elif not path.is_symlink():
            yield from _in_folder(path)


def _is_folder(path: Path) -> bool:
    return os.path.isdir(path)  # noqa: PTH112 - Path.is_dir raises on an overlong name


def _is_recording(folder: Path) -> bool:
    """Whether it is an Infineon recording as the vendor saves it, or holds one and nothing else."""
    with suppress(InputError):
        frames = infineon.find_frames(folder)
        if not (frames and infineon.find_frames(frames)):
            return False
        if frames.parent.name.startswith("RadarIfx"):
            return True
        beside = (p for p in folder.rglob("*") if p != frames and p.suffix.lower() in ENDINGS)
        return all(map(_is_companion, beside))
    return False


def _is_companion(path: Path) -> bool:
    """Whether it is a radar's configuration or log."""
    is_log = path.name.lower().endswith("_raw_logfile.csv") or path.name.endswith(".setup.json")
    return is_log or infineon.is_companion(path) or companions.is_setup(path)


def _files_of(path: Path, options: RadarOptions) -> list[Path]:
    with suppress(InputError, OSError), collected():
        return [file.resolve() for file in capture_files(path, options)]
    return [Path(os.path.realpath(path))]
