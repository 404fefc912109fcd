"""The names of users and posts: one spelling for each, and none for an author who is gone."""

import hmac
import os
import secrets
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from emograph.arrays import Bools, Ints
from emograph.errors import FileError
from emograph.logs import limits
from emograph.logs.parallel import pieces
from emograph.progress import notice

KEY_VARIABLE = "EMOGRAPH_PSEUDONYM_KEY"
VERBATIM = "\0\1"  # put before a name that is to be taken exactly as it stands
MISSING = -1

_SPACE = " \t\r\n\0\u00a0\u200b\u3000\ufeff"
_ERROR_CELL = r"\\N|#(N/A|REF!|VALUE!|NAME\?|NULL!|DIV/0!)"
_GONE = r"[\[<(](deleted|removed|unknown|anonymous)( user| account)?[\]>)]|deleted[ _]account"
_SHORTENED = r"^\d(\.\d)?e\+(0[5-9]|1[0-4])$"  # R writes 100000 as 1e+05, and loses nothing
_ROUNDED = r"^\d([.,]\d+)?[eE]\+\d+$"


def tidied(cells: pa.Array) -> pa.Array:
    """Names without stray spaces, with 93.0 as 93 and accents composed; null where there is none.

    >>> tidied(pa.array([" 93.0", "007", "NA", " ", "2,000"])).to_pylist()
    ['93', '007', 'NA', None, '2,000']
    """
    if not pc.any(pc.match_substring_regex(cells, r"[^!-~]|^$|^[#\\]|[.,]0+$|e\+")).as_py():
        return cells
    names = pc.utf8_trim(cells, _SPACE)
    if not pc.all(pc.string_is_ascii(names)).as_py():
        names = _composed(names)
    if pc.any(short := pc.match_substring_regex(names, _SHORTENED)).as_py():
        numbers = pc.if_else(short, names, None).cast(pa.float64()).cast(pa.int64())
        names = pc.coalesce(numbers.cast(pa.string()), names)
    # Three zeros may be thousands.
    names = pc.replace_substring_regex(names, r"^(-?\d+)[.,](0|00|0000+)$", r"\1")
    names = pc.if_else(pc.match_substring_regex(names, f"^({_ERROR_CELL})?$"), None, names)
    exact = pc.utf8_slice_codeunits(cells, len(VERBATIM))
    return pc.if_else(pc.starts_with(cells, VERBATIM), exact, names)


def _composed(names: pa.Array) -> pa.Array:
    from unicodedata import normalize  # Arrow's own leaves accents apart

    return pa.array([name and normalize("NFC", name) for name in names.to_pylist()], pa.string())


@dataclass(frozen=True)
class Names:
    """A column as its distinct names, and for each row the index of its name or `MISSING`."""

    codes: Ints
    distinct: pa.Array

    @classmethod
    def of(
        cls, cells: pa.ChunkedArray, role: str | None, nobody: Iterable[str] | None = None
    ) -> Self:
        """Number a column's names. With `nobody`, these and the marks of deletion are missing.

        Names that cannot be those of the `role` are refused. With no role, such an id is missing.
        """
        codes, raw = _counting_numbers(cells) or _hashed(cells)
        if role:
            _check(raw, role)
        names = tidied(raw)
        if not role and (rounded := pc.match_substring_regex(names, _ROUNDED)).true_count:
            names = pc.if_else(rounded, None, names)
        if nobody is not None:
            gone = pc.and_not(is_nobody(names, nobody), pc.starts_with(raw, VERBATIM))
            names = pc.if_else(gone, None, names) if gone.true_count else names
        if names is raw:
            return cls(codes, raw)
        merged = names.dictionary_encode()
        renumbered = np.append(merged.indices.fill_null(MISSING).to_numpy(), np.int32(MISSING))
        return cls(renumbered[codes], merged.dictionary)

    def numbered(self, rows: Ints) -> tuple[Ints, Ints]:
        """These rows' ids, which follow first appearance, and the code of each id."""
        codes = self.codes.take(rows)
        first = np.full(len(self.distinct), len(rows), np.int32)
        for piece in pieces(len(rows)):
            np.minimum.at(first, codes[piece], np.arange(piece.start, piece.stop, dtype=np.int32))
        by_id = codes[np.sort(first[first < len(rows)])]
        ids = np.empty(len(self.distinct), np.int32)
        ids[by_id] = np.arange(len(by_id))
        return _looked_up(codes, ids), by_id

    def at(self, rows: Ints | Bools) -> pa.Array:
        codes = self.codes[rows]
        return self.distinct.take(pa.array(codes, mask=codes == MISSING))


def _hashed(cells: pa.ChunkedArray) -> tuple[Ints, pa.Array]:
    encoded = cells.dictionary_encode().combine_chunks()
    return encoded.indices.fill_null(MISSING).to_numpy(), encoded.dictionary


def _counting_numbers(cells: pa.ChunkedArray) -> tuple[Ints, pa.Array] | None:
    """The same several times faster, where the names are a database's counting numbers."""
    codes = np.empty(len(cells), np.int32)
    for piece in pieces(len(cells)):
        texts = cells[piece]
        padded = pc.and_(pc.starts_with(texts, "0"), pc.greater(pc.binary_length(texts), 1))
        if not pc.all(pc.and_not(pc.ascii_is_decimal(texts), padded), min_count=0).as_py():
            return None
        try:
            codes[piece] = texts.cast(pa.int32()).fill_null(MISSING).to_numpy()
        except pa.ArrowInvalid:
            return None
    highest = int(codes.max(initial=MISSING))
    if not 0 <= highest <= 4 * len(cells):
        return None
    seen = np.zeros(highest + 2, bool)  # the last place is that of MISSING
    seen[codes] = True
    used = np.flatnonzero(seen[:-1])
    places = np.full(len(seen), MISSING, np.int32)
    places[used] = np.arange(len(used))
    return _looked_up(codes, places), pa.array(used).cast(pa.string())


def _looked_up(codes: Ints, table: Ints) -> Ints:
    """`table[codes]`, written over `codes`."""
    for piece in pieces(len(codes)):
        codes[piece] = table.take(codes[piece])
    return codes


def is_nobody(names: pa.Array, nobody: Iterable[str]) -> pa.Array:
    """Which names are among these, or are a mark of deletion."""
    lower = pc.utf8_lower(names)
    listed = pc.is_in(lower, pa.array([name.lower() for name in nobody], pa.string()))
    return pc.or_(listed, pc.match_substring_regex(lower, f"^({_GONE})$").fill_null(False))


def _check(names: pa.Array, role: str) -> None:
    if (pc.max(pc.binary_length(names)).as_py() or 0) > limits.NAME_BYTES:
        raise FileError(
            f"A {role}'s name is longer than the limit of {limits.NAME_BYTES:,} bytes. "
            f"Name the right column with --{role}."
        )
    rounded = names.filter(pc.match_substring_regex(names, _ROUNDED))
    rounded = rounded.filter(pc.invert(pc.match_substring_regex(rounded, _SHORTENED)))
    if len(rounded):
        raise FileError(
            f"The {role} id {rounded[0]} has lost digits by being stored as a number, so different "
            f"{role}s may have merged. Use the original export, and open that column as text."
        )


def pseudonym_key() -> bytes:
    """The user's key, or else a throwaway one."""
    key = os.fsencode(os.environ.get(KEY_VARIABLE, ""))
    if not key:
        key = secrets.token_bytes(32)
        notice(
            f"These pseudonyms are new. Set {KEY_VARIABLE} to a secret to get the same each time."
        )
    return key


def pseudonyms(names: Iterable[str], key: bytes, letter: str) -> list[str]:
    """A letter and the HMAC-SHA256 of each name, cut to 64 bits."""
    return [letter + hmac.digest(key, name.encode(), "sha256")[:8].hex() for name in names]
