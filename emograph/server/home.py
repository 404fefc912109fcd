"""The folder in which a local server keeps its data, settings, logs and password."""

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, Self

import platformdirs
from filelock import FileLock, Timeout

from emograph.errors import DatabaseError, FileError
from emograph.progress import notice

FORMAT = 1
LOCK_PATIENCE = 1800  # seconds; the holder may be downloading over a slow connection


class Ports(NamedTuple):
    bolt: int
    http: int


@dataclass(frozen=True)
class Home:
    path: Path

    @classmethod
    def default(cls) -> Self:
        chosen = os.environ.get("EMOGRAPH_HOME") or platformdirs.user_data_dir("emograph", False)
        return cls(Path(os.path.realpath(Path(chosen).expanduser())))

    @property
    def server(self) -> Path:
        """Neo4j's own home. It is a subfolder, so that making it private affects nothing else."""
        return self.path / "neo4j"

    @property
    def password_file(self) -> Path:
        return self.server / "password"

    @property
    def log(self) -> Path:
        return self.server / "console.log"

    @property
    def _record(self) -> Path:
        return self.server / "emograph.json"

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Create the folder, and keep other commands from starting or stopping its server."""
        with exclusive(self.server, "EMOGRAPH_HOME"):
            self.server.chmod(0o700)
            yield

    def password(self) -> str:
        try:
            return self.password_file.read_text(encoding="utf-8-sig", errors="replace").strip()
        except OSError as error:
            raise DatabaseError(
                f"Cannot read the local Neo4j's password from {self.password_file}: "
                f"{error.strerror}. If the file is gone, `emograph db stop` and "
                "`emograph db start` set a new password and keep your runs."
            ) from error

    def last_ports(self) -> Ports | None:
        """The ports of the last start, which a browser's bookmark may still name."""
        try:
            record = json.loads(self._record.read_bytes())
            newer = record["format"] > FORMAT
            ports = None if newer else Ports(int(record["bolt"]), int(record["http"]))
        except (FileNotFoundError, ValueError, KeyError, TypeError):
            return None
        if newer:
            raise DatabaseError(
                f"The database in {self.path} was made by a newer emograph. "
                "Upgrade emograph, or set EMOGRAPH_HOME to another folder."
            )
        return ports

    def remember(self, ports: Ports) -> None:
        self._record.write_text(json.dumps({"format": FORMAT, **ports._asdict()}), encoding="utf-8")


def write_private(path: Path, text: str) -> None:
    """Write a file that only its owner can read, from the moment it exists."""
    path.unlink(missing_ok=True)
    path.touch(mode=0o600)
    path.write_text(text, encoding="utf-8")


@contextmanager
def exclusive(folder: Path, variable: str) -> Iterator[None]:
    """Lock a folder against other commands. `variable` is the setting that chooses the folder.

    The operating system holds the lock, so it ends with its holder and is never stale.
    """
    lock = FileLock(folder / "emograph.lock")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        try:
            held = lock.acquire(timeout=1)
        except Timeout:
            notice("Waiting for another emograph command, which is setting up the local Neo4j.")
            held = lock.acquire(timeout=LOCK_PATIENCE)
        with held:
            yield
    except Timeout as error:
        raise DatabaseError(
            f"Another emograph command has held {lock.lock_file} for {LOCK_PATIENCE} seconds. "
            "End that command and try again."
        ) from error
    except OSError as error:
        raise FileError(
            f"Cannot write to {folder}: {error.strerror or error}. "
            f"Set {variable} to a folder that you may write to and that has room."
        ) from error
