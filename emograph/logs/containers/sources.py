"""From paths to plain files: folders are walked, archives unpacked and compression undone."""

import bz2
import gzip
import io
import lzma
import os
import re
import stat
import tarfile
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from glob import glob
from itertools import chain, islice
from pathlib import Path
from typing import IO, Any

import zstandard

from emograph.errors import FileError
from emograph.logs import limits
from emograph.logs.containers.seven_zip import seven_zip_members

CHUNK_BYTES = limits.MIB
ZIP, PARQUET = b"PK\x03\x04", b"PAR1"
_SEVEN_ZIP = b"7z\xbc\xaf\x27\x1c"
_CLUTTER = (".", "~$", "__MACOSX")
_SMALL_BYTES = limits.MIB // 4
_HELD_BYTES = 128 * limits.MIB
_ZSTD = re.compile(rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18")
_OPENERS: dict[re.Pattern[bytes], Any] = {
    re.compile(rb"\x1f\x8b"): gzip.open,
    re.compile(rb"BZh[1-9](1AY|\x17rE)"): bz2.open,
    re.compile(rb"\xfd7zXZ\x00"): lzma.open,
}
_COMPRESSED = re.compile(b"|".join(magic.pattern for magic in (_ZSTD, *_OPENERS)))
_DAMAGE = (
    EOFError,
    NotImplementedError,
    UnicodeDecodeError,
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
        store: Its bytes if they are few and not compressed, or else the path at which they lie.
        size: How many they are.
        optional: It was found in a folder or archive, and so may be something other than a log.
        position: How many of its bytes the latest pass has read.
        guessed_encoding: Its code page, once that has had to be guessed.
    """

    name: str
    store: bytes | str
    size: int
    optional: bool
    position: int = 0
    guessed_encoding: str | None = None

    @property
    def is_held(self) -> bool:
        return isinstance(self.store, bytes)

    def open(self) -> IO[bytes]:
        return (
            io.BytesIO(self.store) if isinstance(self.store, bytes) else Path(self.store).open("rb")
        )

    def chunks(self) -> Iterator[bytes]:
        """Its content, decompressed."""
        with reading(self.name), self.open() as file:
            unpacked = 0
            for chunk in _decompressed(file):
                unpacked += len(chunk)
                self.position = file.tell()
                limits.check_expansion(self.name, self.position, unpacked)
                yield chunk

    def head(self) -> bytes:
        return self.store if isinstance(self.store, bytes) else next(self.chunks(), b"")


@dataclass
class Finder:
    """Finds the files behind paths. Whatever cannot be streamed is unpacked into `scratch`."""

    scratch: Path
    _held: int = 0

    def sources(self, given: str | os.PathLike[str]) -> Iterator[Source]:
        for path in _matches(os.fspath(given)):
            with reading(str(path)):
                optional = path.is_dir()
                for file in _walk(str(path)) if optional else [str(path)]:
                    source = self._source(file.removeprefix(f".{os.sep}"), optional)
                    yield from _Unpacker(self, source.name, source.size).unpack(source, layers=0)

    def _source(self, path: str, optional: bool) -> Source:
        with open(path, "rb", buffering=0) as file:  # noqa: PTH123, since Path is slow
            facts = os.fstat(file.fileno())
            if not stat.S_ISREG(facts.st_mode):  # a pipe, which can be read only once
                return self.kept(path, _pieces(io.BufferedReader(file)), optional)
            if facts.st_size < _SMALL_BYTES and self._holds(content := file.read()):
                return Source(path, content, len(content), optional)
        return Source(path, path, facts.st_size, optional)

    def _holds(self, content: bytes) -> bool:
        if len(content) >= _SMALL_BYTES or self._held > _HELD_BYTES or _is_compressed(content):
            return False
        self._held += len(content)
        return True

    def kept(self, name: str, chunks: Iterator[bytes], optional: bool) -> Source:
        """A source with this content, in memory or in a scratch file."""
        start = list(islice(chunks, 2))
        if len(start) < 2 and self._holds(content := b"".join(start)):
            return Source(name, content, len(content), optional)
        path = self.scratch_file()
        with path.open("wb") as file:
            file.writelines(chain(start, chunks))
            return Source(name, str(path), file.tell(), optional)

    def scratch_file(self) -> Path:
        # Never under a member's own name, which could point outside the folder.
        return self.scratch / os.urandom(8).hex()


def _matches(given: str) -> list[Path]:
    path = os.path.expanduser(given)  # noqa: PTH111, which unlike Path's bears an unknown ~name
    # Windows' shells leave wildcards to the program.
    found = [path] if os.path.exists(path) else sorted(glob(path))  # noqa: PTH110, PTH207
    if not found:
        raise FileError(f"There is no file or folder {given!r}. Check the path.")
    return [Path(each) for each in found]


def _walk(folder: str) -> Iterator[str]:
    with os.scandir(folder) as entries:
        found = sorted(entries, key=lambda entry: entry.name)
    for entry in found:
        if entry.name.startswith(_CLUTTER):
            continue
        if entry.is_file():
            yield entry.path
        elif entry.is_dir(follow_symlinks=False):
            yield from _walk(entry.path)


def _is_clutter(name: str) -> bool:
    return any(part.startswith(_CLUTTER) for part in name.split("/") if part not in (".", ".."))


@dataclass
class _Unpacker:
    """Unpacks one file, and holds all its layers and members together to the limits."""

    finder: Finder
    name: str
    packed: int
    unpacked: int = 0

    def unpack(self, source: Source, layers: int) -> Iterator[Source]:
        if layers > limits.ARCHIVE_LAYERS:
            raise FileError(
                f"{self.name} has more than the limit of {limits.ARCHIVE_LAYERS} layers of "
                "archives and compression. Unpack it yourself and name the result."
            )
        head = source.head()
        is_tar = head[257:262] == b"ustar" and b"\0" in head[:257]
        needs_seeking = is_tar or head.startswith((ZIP, PARQUET, _SEVEN_ZIP, b"\xd0\xcf"))
        if not source.is_held and (layers or needs_seeking or _is_compressed(head)):
            with source.open() as file:
                compressed = _is_compressed(file.read(8))
            if compressed:
                inner = self._keep(source.name, source.chunks(), source.optional)
                yield from self.unpack(inner, layers + 1)
                return
        if is_tar:
            members = _tar_members(source)
        elif head.startswith(_SEVEN_ZIP):
            members = seven_zip_members(
                source.name, source.open, self.finder.scratch_file(), self._check
            )
        elif head.startswith(ZIP) and not self._is_document(source):
            members = self._zip_members(source)
        else:
            yield source
            return
        for name, chunks in members:
            if not _is_clutter(name):
                yield from self.unpack(
                    self._keep(f"{source.name}/{name}", chunks, True), layers + 1
                )

    def _check(self, more: int) -> None:
        limits.check_expansion(self.name, self.packed, self.unpacked + more)

    def _is_document(self, source: Source) -> bool:
        """Whether a zip file is an office document. Either way, its stated size is checked."""
        with source.open() as packed, zipfile.ZipFile(packed) as archive:
            self._check(sum(member.file_size for member in archive.infolist()))
            return not {"[Content_Types].xml", "mimetype"}.isdisjoint(archive.namelist())

    def _zip_members(self, source: Source) -> Iterator[tuple[str, Iterator[bytes]]]:
        with source.open() as packed, zipfile.ZipFile(packed) as archive:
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
                    yield member.filename, _pieces(file)

    def _keep(self, name: str, chunks: Iterable[bytes], optional: bool) -> Source:
        def counted() -> Iterator[bytes]:
            for chunk in chunks:
                self.unpacked += len(chunk)
                self._check(0)
                yield chunk

        return self.finder.kept(name, counted(), optional)


def _tar_members(source: Source) -> Iterator[tuple[str, Iterator[bytes]]]:
    with source.open() as packed, tarfile.open(fileobj=packed) as archive:
        for member in sorted(archive, key=lambda member: member.name):
            if member.isfile() and (file := archive.extractfile(member)):
                yield member.name, _pieces(file)


def _is_compressed(head: bytes) -> bool:
    return bool(_COMPRESSED.match(head))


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
def reading(name: str) -> Iterator[None]:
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
