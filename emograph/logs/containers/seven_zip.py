"""The members of a 7z archive, which can only be unpacked all in one pass."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import IO, Any

from emograph.errors import FileError
from emograph.logs import limits


class _Member:
    """Takes a member's bytes from py7zr, and appends them to the file that all members share."""

    def __init__(self, file: IO[bytes], check: Callable[[int], None]) -> None:
        self.file, self.check = file, check
        self.pieces: list[tuple[int, int]] = []

    def write(self, content: bytes) -> int:
        self.pieces.append((self.file.tell(), len(content)))
        self.check(self.file.tell() + len(content))
        return self.file.write(content)

    def seekable(self) -> bool:
        return False

    def seek(self, *where: int) -> int:
        return 0

    def close(self) -> None:
        """The shared file stays open."""

    def chunks(self) -> Iterator[bytes]:
        for start, length in self.pieces:
            self.file.seek(start)
            for done in range(0, length, limits.MIB):
                yield self.file.read(min(limits.MIB, length - done))


class _Members(dict[str, _Member]):
    def __init__(self, file: IO[bytes], check: Callable[[int], None]) -> None:
        self.file, self.check = file, check

    def create(self, name: str) -> _Member:
        return self.setdefault(name, _Member(self.file, self.check))


def seven_zip_members(
    name: str, opened: Callable[[], IO[bytes]], scratch: Path, check: Callable[[int], None]
) -> Iterator[tuple[str, Iterator[bytes]]]:
    """Each member's name and content. `check` is told how many bytes there are to be."""
    import py7zr

    with scratch.open("w+b") as file:
        members: Any = _Members(file, check)
        try:
            with opened() as packed, py7zr.SevenZipFile(packed) as archive:
                check(sum(member.uncompressed for member in archive.list()))
                archive.extractall(factory=members)
        except FileError:
            raise
        except Exception as error:  # each of its codecs has errors of its own
            raise FileError(
                f"{name} is a 7z archive that is damaged, cut off or has a password "
                f"({type(error).__name__}). Download it again, or unpack it and name the folder."
            ) from error
        for member in sorted(members):
            yield member, members[member].chunks()
    scratch.unlink()
