"""From paths to plain files: folders are walked, archives unpacked and compression undone."""

import bz2
import gzip
import lzma
import os
import re
import tarfile
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from glob import glob
from pathlib import Path
from typing import IO, Any

import zstandard

from emograph.errors import FileError
from emograph.logs import limits

CHUNK_BYTES = limits.MIB
ZIP, PARQUET = b"PK\x03\x04", b"PAR1"
_ZSTD = re.compile(rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18")
_OPENERS: dict[re.Pattern[bytes], Any] = {
    re.compile(rb"\x1f\x8b"): gzip.open,
    re.compile(rb"BZh[1-9](1AY|\x17rE)"): bz2.open,
    re.compile(rb"\xfd7zXZ\x00"): lzma.open,
}
_DAMAGE = (
    EOFError,
    lzma.LZMAError,
    tarfile.TarError,
    zipfile.BadZipFile,
    zlib.error,
    zstandard.ZstdError,
)


@dataclass
class Source:
    """One file, which may be compressed.

    Attributes:
        name: What to call it in messages.
        path: Where its bytes lie, which for a member of an archive is a scratch file.
        optional: It was found in a folder or archive, and so may be something other than a log.
        position: How many of its bytes the latest pass has read.
        guessed_encoding: Its code page, once that has had to be guessed.
    """

    name: str
    path: Path
    optional: bool
    position: int = 0
    guessed_encoding: str | None = None

    def chunks(self) -> Iterator[bytes]:
        """Its content, decompressed."""
        with _reading(self.name), self.path.open("rb") as file:
            unpacked = 0
            for chunk in _decompressed(file):
                unpacked += len(chunk)
                self.position = file.tell()
                limits.check_expansion(self.name, self.position, unpacked)
                yield chunk

    def head(self) -> bytes:
        return next(self.chunks(), b"")


def find_sources(given: str | os.PathLike[str], scratch: Path) -> Iterator[Source]:
    """The files behind one path. Whatever cannot be streamed is unpacked into `scratch`."""
    for path in _matches(os.fspath(given)):
        with _reading(str(path)):
            optional = path.is_dir()
            for file in _walk(path) if optional else [path]:
                unpacker = _Unpacker(scratch, str(file))
                yield from unpacker.sources(Source(str(file), file, optional))


def _matches(given: str) -> list[Path]:
    path = os.path.expanduser(given)  # noqa: PTH111, which unlike Path's bears an unknown ~name
    # Windows' shells leave wildcards to the program.
    found = [path] if os.path.exists(path) else sorted(glob(path))  # noqa: PTH110, PTH207
    if not found:
        raise FileError(f"There is no file or folder {given!r}. Check the path.")
    return [Path(each) for each in found]


def _walk(folder: Path) -> Iterator[Path]:
    for path in sorted(folder.iterdir()):
        if _is_clutter(path.name):
            continue
        if path.is_file():
            yield path
        elif path.is_dir() and not path.is_symlink():
            yield from _walk(path)


def _is_clutter(name: str) -> bool:
    parts = (part for part in name.split("/") if part not in (".", ".."))
    return any(part.startswith((".", "~$", "__MACOSX")) for part in parts)


@dataclass
class _Unpacker:
    """Unpacks one file, and holds all its layers and members together to the limits."""

    scratch: Path
    name: str
    packed: int = field(default=0, init=False)
    unpacked: int = field(default=0, init=False)

    def sources(self, source: Source) -> Iterator[Source]:
        if not source.path.is_file():  # a pipe, which can be read only once
            with source.path.open("rb") as pipe:
                source.path = _spool(_pieces(pipe), self.scratch)
        self.packed = source.path.stat().st_size
        yield from self._unpack(source, layers=0)

    def _unpack(self, source: Source, layers: int) -> Iterator[Source]:
        if layers > limits.ARCHIVE_LAYERS:
            raise FileError(
                f"{self.name} has more than the limit of {limits.ARCHIVE_LAYERS} layers of "
                "archives and compression. Unpack it yourself and name the result."
            )
        with source.path.open("rb") as file:
            compressed = _is_compressed(file.read(8))
        head = source.head()
        is_tar = head[257:262] == b"ustar" and b"\0" in head[:257]
        streams = not (layers or is_tar or _is_compressed(head) or head.startswith((ZIP, PARQUET)))
        if compressed and not streams:
            inner = Source(source.name, self._keep(source.chunks()), source.optional)
            yield from self._unpack(inner, layers + 1)
        elif is_tar or (head.startswith(ZIP) and not self._is_document(source)):
            for name, part in _tar_members(source.path) if is_tar else self._zip_members(source):
                if not _is_clutter(name):
                    member = Source(f"{source.name}/{name}", self._keep(_pieces(part)), True)
                    yield from self._unpack(member, layers + 1)
        else:
            yield source

    def _is_document(self, source: Source) -> bool:
        """Whether a zip file is an office document. Either way, its stated size is checked."""
        with zipfile.ZipFile(source.path) as archive:
            size = sum(member.file_size for member in archive.infolist())
            limits.check_expansion(self.name, self.packed, self.unpacked + size)
            return not {"[Content_Types].xml", "mimetype"}.isdisjoint(archive.namelist())

    def _zip_members(self, source: Source) -> Iterator[tuple[str, IO[bytes]]]:
        with zipfile.ZipFile(source.path) as archive:
            for member in sorted(archive.infolist(), key=lambda member: member.filename):
                if member.is_dir():
                    continue
                try:
                    file = archive.open(member)
                except RuntimeError:
                    raise FileError(
                        f"{source.name} has a password or an unusual compression. "
                        "Unpack it yourself and name the result."
                    ) from None
                with file:
                    yield member.filename, file

    def _keep(self, chunks: Iterable[bytes]) -> Path:
        def counted() -> Iterator[bytes]:
            for chunk in chunks:
                self.unpacked += len(chunk)
                limits.check_expansion(self.name, self.packed, self.unpacked)
                yield chunk

        return _spool(counted(), self.scratch)


def _spool(chunks: Iterable[bytes], scratch: Path) -> Path:
    # Never under a member's own name, which could point outside the folder.
    path = scratch / os.urandom(8).hex()
    with path.open("wb") as file:
        file.writelines(chunks)
    return path


def _tar_members(path: Path) -> Iterator[tuple[str, IO[bytes]]]:
    with tarfile.open(path) as archive:
        for member in sorted(archive, key=lambda member: member.name):
            if member.isfile() and (file := archive.extractfile(member)):
                yield member.name, file


def _is_compressed(head: bytes) -> bool:
    return any(magic.match(head) for magic in (_ZSTD, *_OPENERS))


def _pieces(file: IO[bytes], size: int = CHUNK_BYTES) -> Iterator[bytes]:
    return iter(partial(file.read, size), b"")


def _decompressed(file: IO[bytes]) -> Iterator[bytes]:
    head = file.read(8)
    file.seek(0)
    if _ZSTD.match(head):
        return _zstd_chunks(file)
    opener = next((opener for magic, opener in _OPENERS.items() if magic.match(head)), None)
    return _pieces(opener(file) if opener else file)


def _zstd_chunks(file: IO[bytes]) -> Iterator[bytes]:
    # The library's stream reader takes a cut-off file for a whole one, so frames are fed by hand,
    # and in small pieces since nothing else bounds the output. Pushshift needs the long window.
    decompressor = zstandard.ZstdDecompressor(max_window_size=2**31)
    frame, pending = decompressor.decompressobj(), bytearray()
    for piece in _pieces(file, 2048):
        while piece:
            if frame.eof:
                frame = decompressor.decompressobj()
            pending += frame.decompress(piece)
            piece = frame.unused_data if frame.eof else b""
        while len(pending) >= CHUNK_BYTES:
            yield bytes(pending[:CHUNK_BYTES])
            del pending[:CHUNK_BYTES]
    if not frame.eof:
        raise EOFError("it ends within a frame")
    yield bytes(pending)


@contextmanager
def _reading(name: str) -> Iterator[None]:
    try:
        yield
    except (OSError, *_DAMAGE) as error:
        if isinstance(error, OSError) and error.errno:
            raise FileError(
                f"Cannot read {error.filename or name}: {error.strerror}. "
                "Check that you may read it, and that the disk has room to unpack archives."
            ) from error
        raise FileError(
            f"{name} is damaged or cut off ({error}). Download or export it again."
        ) from error
