"""Writes a study that is a dict as files, so that it meets the same readers and checks."""

from __future__ import annotations

import hashlib
import json
import os
import re
import shutil
import tempfile
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Iterator, Mapping, Union

import numpy as np
import pandas as pd

from .arguments import FilePath, id_text, plain
from .errors import InputError
from .input_files import is_shape, system_of, write_shape, write_table

Study = Union[FilePath, Mapping[str, Any]]

STUDY_NAME = "study"
# Places in a study, as its messages name them.
TABLE = re.compile(
    r"network\.(links|demand|nodes|counts|turns)|(classes|scenarios|periods)(\[\d+\])?\.demand"
)
AREA = re.compile(r".*(?<!\.where)\.(cordon|inside|touching|boundary)(\.(around|within))?")
FOLDER = re.compile(r"(network|scenarios(\[\d+\])?)\.fitted(\[\d+\])?")
BY_NAME = re.compile(r".*\.(tolls|toll_multiplier|periods)")
MOST_DEPTH = 32  # A dict may hold itself.


@dataclass
class StudyFile:
    name: str
    folder: Path | None = None  # Where a dict was written. `name` is relative to it.

    @property
    def path(self) -> Path:
        return (self.folder or Path()) / self.name

    def reworded(self, message: str) -> str:
        """Without the folder and the line numbers, which the author of a dict never saw."""
        if self.folder is None:
            return message
        message = message.replace(f"{self.folder}/", "")
        message = message.replace("relative to the study file", "relative to the current folder")
        return re.sub(rf"^{STUDY_NAME}:\d+:", f"{STUDY_NAME}:", message)


class _Writer:
    """Names each file after its key, so that a message about it names the key."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._trip_tables: dict[int, str] = {}  # Classes that share a table share its file.

    def _file(self, value: Any, place: str) -> str:
        if isinstance(value, (str, os.PathLike)):
            return os.path.abspath(value)
        name, key = re.sub(r"[^\w.\[\]]", "_", place), place.rpartition(".")[2]
        if AREA.fullmatch(place):
            write_shape(value, self._folder / name)
            return name
        if key == "demand" and self._trip_tables.setdefault(id(value), name) != name:
            return self._trip_tables[id(value)]
        write_table(value, key, self._folder / name)
        return name

    def value_of(self, value: Any, place: str = "", depth: int = 0) -> Any:
        if depth > MOST_DEPTH:
            raise InputError(f"{STUDY_NAME}: {place:.100}: this is nested too deeply")
        is_file = isinstance(value, os.PathLike) or (
            isinstance(value, str) and os.path.isfile(value)
        )
        if TABLE.fullmatch(place) or (AREA.fullmatch(place) and (is_file or is_shape(value))):
            return self._file(value, place)
        if FOLDER.fullmatch(place) and isinstance(value, (str, os.PathLike)):
            return os.path.abspath(value)
        if isinstance(value, Mapping) or (
            isinstance(value, pd.Series) and BY_NAME.fullmatch(place)
        ):
            entries = [(id_text(key), item) for key, item in value.items()]
            if len(dict(entries)) < len(entries):
                raise InputError(f"{STUDY_NAME}: {place}: a key appears twice")
            return {
                key: self.value_of(item, f"{place}.{key}".lstrip("."), depth + 1)
                for key, item in entries
                if item is not None or BY_NAME.fullmatch(place)
            }
        if isinstance(value, (set, frozenset)):
            value = sorted(value, key=id_text)
        if isinstance(value, np.ndarray) and value.ndim == 0:
            value = value[()]
        if isinstance(value, (list, tuple, range, np.ndarray, pd.Index, pd.Series)):
            return [
                self.value_of(item, f"{place}[{count}]", depth + 1)
                for count, item in enumerate(value, 1)
            ]
        if value is None or isinstance(plain(value), (str, int, float)):
            return plain(value)
        raise InputError(f"{STUDY_NAME}: {place}: a {type(value).__name__} cannot stand here")


def _yaml(study: Mapping[str, Any]) -> str:
    """JSON is YAML. The report shows this text, so each section and scheme has a line."""
    lines = []
    for key, value in study.items():
        lines.append(f"{key if key.isidentifier() else json.dumps(key)}:")
        if isinstance(value, list) and value and isinstance(value[0], dict):
            lines += [f"  - {json.dumps(item, ensure_ascii=False)}" for item in value]
        else:
            lines[-1] += f" {json.dumps(value, ensure_ascii=False)}"
    return "\n".join(lines or ["{}"]) + "\n"


def _staging(parent: Path | None) -> tempfile.TemporaryDirectory[str]:
    try:
        return tempfile.TemporaryDirectory(prefix=".tollsweep-", dir=parent)
    except OSError:  # Nor can a store be written there, which the command will say.
        return tempfile.TemporaryDirectory(prefix="tollsweep-")


@contextmanager
def study_file(study: Study, parent: Path | None = None) -> Iterator[StudyFile]:
    """What is written for a dict lasts as long as the context, in a folder within `parent`."""
    if isinstance(study, (str, os.PathLike)):
        yield StudyFile(os.fspath(study))
        return
    if not isinstance(study, Mapping):
        raise InputError(f"a study is a path or a dict, not {type(study).__name__}")
    if isinstance(network := study.get("network"), Mapping):
        crs = network.get("crs") or system_of(network.get("links"), network.get("nodes"))
        study = {**study, "network": {**network, "crs": crs}}
    with _staging(parent) as name:
        file = StudyFile(STUDY_NAME, Path(name))
        text = _yaml(_Writer(Path(name)).value_of(study))
        file.path.write_text(text, encoding="utf-8", errors="surrogateescape")
        yield file


@contextmanager
def lasting_study_file(study: Study, parent: Path) -> Iterator[StudyFile]:
    """What is written for a dict stays within `parent`, unless it turns out to be bad input.

    Its folder is named after its contents, so that no other study's files are replaced.
    """
    if not isinstance(study, Mapping):
        with study_file(study) as file:
            yield file
        return
    with study_file(study) as draft:
        digest = hashlib.sha256()
        for path in sorted(draft.path.parent.iterdir()):
            digest.update(path.read_bytes())
        folder = parent / f"inputs-{digest.hexdigest()[:12]}"
        is_new = not folder.exists()
        try:
            shutil.copytree(draft.path.parent, folder, dirs_exist_ok=True)
        except (NotADirectoryError, FileExistsError):
            raise InputError(f"{parent}: this is a file, and no folder") from None
    try:
        yield StudyFile(STUDY_NAME, folder)
    except InputError:
        if is_new:
            shutil.rmtree(folder)
        raise
