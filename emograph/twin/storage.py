"""A twin as a file: a ZIP of its history's run folder, and its parameters as JSON."""

import json
import os
import zipfile
import zlib
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, TypeVar, get_type_hints

import numpy as np
import pandas as pd

from emograph.errors import FileError
from emograph.files.atomic import replacing
from emograph.files.folder import MANIFEST, TABLE_FILES, read_folder, write_folder
from emograph.history import History

TWIN_FORMAT = 2
_PARAMETERS = "twin.json"
_Nested = TypeVar("_Nested", bound=tuple[Any, ...])


def write_twin(
    path: str | os.PathLike[str], history: History, origin: pd.Timestamp, parameters: Any
) -> None:
    content = {"format": TWIN_FORMAT, "origin": origin.isoformat(), "fit": _plain(parameters)}
    with (
        TemporaryDirectory(prefix="emograph-") as folder,
        replacing(path) as scratch,
        zipfile.ZipFile(scratch, "w", zipfile.ZIP_DEFLATED) as archive,
    ):
        write_folder(history, folder)
        archive.writestr(_PARAMETERS, json.dumps(content))
        for name in (MANIFEST, *TABLE_FILES):
            if Path(folder, name).exists():
                archive.write(Path(folder, name), name)


def read_twin(
    path: str | os.PathLike[str], kind: type[_Nested]
) -> tuple[History, pd.Timestamp, _Nested]:
    try:
        with zipfile.ZipFile(Path(path).expanduser()) as archive, TemporaryDirectory() as folder:
            content = json.loads(archive.read(_PARAMETERS))
            if content["format"] != TWIN_FORMAT:
                raise FileError(
                    f"{path} has format {content['format']!r}, and this emograph reads format "
                    f"{TWIN_FORMAT}. Upgrade emograph."
                )
            archive.extractall(folder, {MANIFEST, *TABLE_FILES} & set(archive.namelist()))
            return (
                read_folder(folder),
                pd.Timestamp(content["origin"]),
                _typed(content["fit"], kind),
            )
    except OSError as error:
        raise FileError(f"Cannot read {path}: {error.strerror or error}.") from error
    except (zipfile.BadZipFile, zlib.error, KeyError, TypeError, ValueError) as error:
        raise FileError(f"{path} is damaged, or is not a file that `Twin.save` wrote.") from error


def _plain(value: Any) -> Any:
    if hasattr(value, "_asdict"):
        return {name: _plain(each) for name, each in value._asdict().items()}
    return {"shape": np.shape(value), "values": np.ravel(value).tolist()}


def _typed(plain: Any, kind: Any) -> Any:
    if hasattr(kind, "_fields"):
        return kind(*(_typed(plain[name], each) for name, each in get_type_hints(kind).items()))
    return np.array(plain["values"], dtype=np.float64).reshape(plain["shape"])[()]
