"""CSV and its kin.

Blocks that follow the rules of CSV go to Arrow's parser. Any other block is taken apart here, more
slowly, because a usual parser lets one stray quotation mark swallow the rows that follow it.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache, partial
from itertools import islice
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from emograph.logs import limits
from emograph.logs.containers.header import TITLE_ROWS, Header, find_header, usual_width
from emograph.logs.parallel import ahead
from emograph.logs.table import SAMPLE_ROWS, Batch, NotALogError, Table, unknown_format
from emograph.logs.vocabulary import roles_named

BLOCK_BYTES = 2 * limits.MIB
# Rarer signs come first: where two split all rows alike, the commoner is part of the cells.
_FORMATS = {
    "\t": "TSV",
    ";": "CSV with semicolons",
    "|": "CSV with bars",
    ",": "CSV",
    " ": "text with spaces",
}
_QUOTE = ord('"')
_LINE = re.compile(r"([^\r\n]*)(?:\r\n?|\n|\Z)")
_OPEN_QUOTE = re.compile(r' *"(?:[^"]++|"")*+\Z')


def delimited_table(name: str, chunks: Callable[[], Iterator[bytes]]) -> Table:
    for lines in (2 * SAMPLE_ROWS, limits.CELL_BYTES):  # again, if a few long cells took them all
        text, whole = _beginning(chunks(), lines)
        separator = _separator(text, whole)
        parsed = list(islice(_rows(text, separator, whole), TITLE_ROWS + SAMPLE_ROWS))
        if whole or len(parsed) > TITLE_ROWS:
            break
    rows = [row for row, _ in parsed]
    header = find_header(rows)
    if not whole and (not header.names or header.first_row == len(rows)):
        raise limits.cell_too_long(name)
    if not header.names:
        if text.strip(" \t\r\n,;"):
            raise unknown_format(name)
        raise NotALogError(f"{name} holds no rows. Export the log again.")
    offset = len(text[: parsed[header.first_row - 1][1]].encode()) if header.first_row else 0
    read = partial(_batches, name, chunks, offset, separator, header)
    return Table(name, _FORMATS[separator], header.sample(rows), read, header.given)


@lru_cache(maxsize=64)
def delimited_records(
    first_line: bytes,
) -> tuple[str, Callable[[str, Iterator[bytes]], Iterator[dict[str, str] | None]]] | None:
    """The format and a parser for small files that begin with this header, if it is one."""
    line = first_line.decode()
    separator = _separator(line, whole=True)
    cells = [row for row, _ in _rows(line, separator, final=True)]
    if len(cells) != 1 or separator == " " or roles_named(cells[0]) < 2:
        return None
    header = find_header(cells)

    def records(name: str, chunks: Iterator[bytes]) -> Iterator[dict[str, str] | None]:
        for row, _ in _rows(b"".join(chunks)[len(first_line) :].decode(), separator, final=True):
            if len(row) > 1 or "".join(row).strip():
                fitted = header.fitted(row)
                yield dict(zip(header.names, fitted, strict=True)) if fitted else None

    return (_FORMATS[separator], records) if header.given else None


def _beginning(chunks: Iterator[bytes], lines: int) -> tuple[str, bool]:
    """At least so many lines or the longest cell allowed, and whether that is the whole text."""
    start = b""
    for chunk in chunks:
        if len(start) > limits.CELL_BYTES or start.count(b"\n") > lines:
            return start.decode(), False
        start += chunk
    return start.decode(), True


def _separator(text: str, whole: bool) -> str:
    if stated := re.match(r'"?sep=([,;|\t])', text, re.I):
        return stated[1]

    def merit(separator: str) -> tuple[bool, int, float]:
        rows = [row for row, _ in islice(_rows(text[: limits.MIB], separator, whole), 200)]
        width, share = usual_width(rows)
        named = max((roles_named(row) for row in rows[:TITLE_ROWS] if len(row) >= width), default=0)
        # Prose, split at its spaces, names roles by chance.
        trusted = named >= 2 and (separator != " " or share > 0.8)
        return width >= 3 and (trusted or share > 0.5), min(named, 3) * trusted, min(share, 0.8)

    present = [separator for separator in _FORMATS if separator in text]
    best = max(present, key=merit, default=",")
    return best if merit(best)[0] or "," not in present else ","


def _rows(text: str, separator: str, final: bool) -> Iterator[tuple[list[str], int]]:
    """Each row with the place where it ends. Unless the text is final, an unfinished one is left.

    A quotation mark opens a cell only if another closes it just before a separator or line end.
    """
    sign = " \t" if separator == " " else re.escape(separator)
    gap = r"[ \t]+" if separator == " " else f"[{sign}]"
    cell_pattern = re.compile(
        rf'(?: *"((?:[^"]++|"")*+)" *?| *"((?:[^"\\]++|\\.)*+)" *?|([^{sign}\r\n]*+))'
        rf"(?:({gap})|\r\n?|\n|\Z)",
        re.S,
    )
    at = 0
    while at < len(text):
        line = _LINE.match(text, at)
        assert line
        if '"' not in line[1]:
            row, at = line[1].split(None if separator == " " else separator), line.end()
        else:
            row, more = [], True
            while more:
                if not final and _OPEN_QUOTE.match(text, at):
                    return
                cell = cell_pattern.match(text, at)
                assert cell
                doubled, escaped, bare, gap_follows = cell.groups()
                row.append(doubled.replace('""', '"') if doubled else _unescaped(escaped) or bare)
                row[-1], at, more = row[-1] or "", cell.end(), bool(gap_follows)
        if at == len(text) and not final and not text.endswith(("\n", "\r")):
            return
        yield row, at


def _unescaped(cell: str | None) -> str | None:
    return cell and re.sub(r'\\(["\\])', r"\1", cell)


def _batches(
    name: str,
    chunks: Callable[[], Iterator[bytes]],
    offset: int,
    separator: str,
    header: Header,
    columns: Sequence[str],
) -> Iterator[Batch]:
    def parse(block: _Block) -> Batch | None:
        return _parse_strictly(block.content, separator, header, columns) if block.whole else None

    rest = ""
    for block, batch in ahead(parse, _blocks(chunks(), offset)):
        if rest or batch is None:
            text = rest + block.content.decode()
            parsed = list(_rows(text, separator, block.final))
            batch = header.batch([row for row, _ in parsed], list(columns))
            rest = text[parsed[-1][1] :] if parsed else text
            if len(rest) > limits.CELL_BYTES:
                raise limits.cell_too_long(name)
        yield batch


class _Block(NamedTuple):
    content: bytes
    whole: bool  # it ends where a line does
    final: bool


def _blocks(chunks: Iterator[bytes], offset: int) -> Iterator[_Block]:
    pending: list[bytes] = []
    for chunk in chunks:
        pending.append(chunk[offset:])
        offset = max(0, offset - len(chunk))
        if sum(map(len, pending)) >= BLOCK_BYTES:
            content = b"".join(pending)
            end = _last_row_end(content) or content.rfind(b"\n") + 1
            yield _Block(content[: end or None], whole=end > 0, final=False)
            pending = [content[end:]] if end else []
    yield _Block(b"".join(pending), whole=True, final=True)


def _last_row_end(block: bytes) -> int:
    """The end of the last line that lies outside quotes, if all quotes come in pairs."""
    line_end = b"\n" if b"\n" in block else b"\r"
    end = block.rfind(line_end) + 1
    quotes = np.count_nonzero(np.frombuffer(block, np.uint8, end) == _QUOTE)  # faster than count
    while quotes % 2:
        earlier = block.rfind(line_end, 0, block.rfind(b'"', 0, end)) + 1
        quotes -= block.count(b'"', earlier, end)
        end = earlier
    return end


def _quotes_enclose_cells(block: bytes, separator: str) -> bool:
    signs = np.frombuffer(b"\n" + block + b"\n", np.uint8)
    quotes = np.flatnonzero(signs == _QUOTE)
    may_adjoin = np.isin(np.arange(256), list(f'{separator}\r\n"'.encode()))
    before_opening, after_closing = signs[quotes[0::2] - 1], signs[quotes[1::2] + 1]
    paired = len(before_opening) == len(after_closing)
    return bool(paired and may_adjoin[before_opening].all() and may_adjoin[after_closing].all())


def _parse_strictly(
    block: bytes, separator: str, header: Header, columns: Sequence[str]
) -> Batch | None:
    if separator == " " and b"  " in block:
        return None
    if b'"' in block and not _quotes_enclose_cells(block, separator):
        # Arrow also copes with a quotation mark in the middle of a bare cell.
        cell = rf'(?:"(?:[^"]|"")*"|(?: *[^ "{separator}\r\n][^{separator}\r\n]*| *))'
        grammar = rf"\A(?:{cell}[{separator}\r\n])*{cell}\z"
        if not pc.match_substring_regex(pa.scalar(block, pa.binary()), grammar).as_py():
            return None
    try:
        table = csv.read_csv(
            pa.BufferReader(block),
            csv.ReadOptions(
                column_names=header.names, block_size=len(block) + 1, use_threads=False
            ),
            csv.ParseOptions(delimiter=separator, newlines_in_values=True),
            csv.ConvertOptions(
                column_types=dict.fromkeys(columns, pa.string()),
                include_columns=columns,
                include_missing_columns=True,
                null_values=[""],
                strings_can_be_null=True,
                check_utf8=False,
            ),
        )
    except pa.ArrowInvalid:  # rows of other widths, or none at all
        return None
    return Batch({name: table[name].combine_chunks() for name in columns})
