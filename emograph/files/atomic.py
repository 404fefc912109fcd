"""Writing a file so that a failure leaves the earlier one whole."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from emograph.errors import FileError


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield a scratch path with the same suffix. What is written there then replaces `path`."""
    target = Path(os.path.realpath(Path(path).expanduser()))  # write through a link, and keep it
    scratch = target.parent / f".emograph-{secrets.token_hex(6)}{target.suffix}"
    try:
        if target.exists() and not target.is_file():
            raise FileError(f"{path} is not a regular file. Name a file to write.")
        target.parent.mkdir(parents=True, exist_ok=True)
        scratch.touch()
        yield scratch
        with scratch.open("rb+") as written:
            os.fsync(written.fileno())
        if target.exists():
            shutil.copymode(target, scratch)
        scratch.replace(target)
    except OSError as error:
        raise FileError(
            f"Cannot write {path}: {error.strerror or error}. "
            "Choose a folder that you may write to and that has room."
        ) from error
    finally:
        with suppress(OSError):
            scratch.unlink()


class _Writable(Exception):
    """Leaves `replacing` before it replaces anything."""


def require_writable(path: str | os.PathLike[str]) -> None:
    """Refuse before long work a path that `replacing` would refuse after it."""
    with suppress(_Writable), replacing(path):
        raise _Writable


def write_text(path: str | os.PathLike[str], text: str) -> None:
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="\n")
