"""Sizes far above those of any real log, past which a file is refused."""

from emograph.errors import FileError

MIB = 2**20
CELL_BYTES = 16 * MIB
NAME_BYTES = 4000
JSON_VALUE_BYTES = 256 * MIB
NESTING = 200
ARCHIVE_LAYERS = 3
EXPANSION = 250
FREE_EXPANSION_BYTES = 64 * MIB


def check_expansion(name: str, packed: int, unpacked: int) -> None:
    if unpacked > max(FREE_EXPANSION_BYTES, EXPANSION * packed):
        raise FileError(
            f"{name} unpacks to more than the limit of {EXPANSION} times its size. "
            "If you trust it, unpack it yourself and name the result."
        )


def cell_too_long(name: str) -> FileError:
    return FileError(
        f"{name} has a cell or row longer than the limit of {CELL_BYTES // MIB} MB. "
        "Look for a quotation mark that is never closed, or shorten the cell."
    )


def nested_too_deeply(name: str) -> FileError:
    return FileError(
        f"{name} is nested deeper than the limit of {NESTING} levels. "
        "Export it as a flat table, with a column for each comment's parent."
    )
