"""From a file's bytes to UTF-8, whichever way it was saved."""

import codecs
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain

from emograph.errors import FileError
from emograph.logs import limits
from emograph.logs.containers.sources import Source

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # before UTF-16's mark, with which it begins
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gbk", "cp949", "cp950"]
_DECLARATION = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")
_FILE_MARK = re.compile(r"(?<![^\r\n}])\ufeff+")  # joined files have one at each joint
_STRAY_BYTES = "emograph.stray-bytes"


def _as_western(error: UnicodeError) -> tuple[str, int]:
    """Read a stray byte as a letter of its own, since a replacement mark would merge names."""
    assert isinstance(error, UnicodeDecodeError)
    byte = error.object[error.start : error.start + 1]
    return byte.decode("cp1252", "ignore") or byte.decode("latin-1"), error.start + 1


codecs.register_error(_STRAY_BYTES, _as_western)


def utf8_chunks(source: Source, encoding: str | None) -> Iterator[bytes]:
    """The text in pieces of valid UTF-8, without a byte-order mark."""
    if source.is_held and not encoding and (whole := source.head()).isascii() and 0 not in whole:
        return iter([whole])
    return _decoded(source, encoding)


def _decoded(source: Source, encoding: str | None) -> Iterator[bytes]:
    chunks = source.chunks()
    head = next(chunks, b"")
    chunks = chain([head], chunks)
    encoding = next((name for mark, name in _MARKS.items() if head.startswith(mark)), encoding)
    encoding = encoding or _unmarked_utf16(head)
    if encoding is None:
        for chunk in chunks:
            if not chunk.isascii():
                chunk += next(chunks, b"")  # more to judge by, should the first sign come last
                encoding = "utf-8" if _is_utf8(chunk) else _declared(head)
                if encoding is None:
                    encoding = source.guessed_encoding = _code_page(chunk)
                chunks = chain([chunk], chunks)
                break
            yield chunk
        else:
            return
    errors = "strict" if re.match(r"utf.?(16|32)", encoding, re.I) else _STRAY_BYTES
    try:
        for text in codecs.iterdecode(chunks, encoding, errors):
            yield (_FILE_MARK.sub("", text) if "\ufeff" in text else text).encode()
    except UnicodeError:
        raise FileError(
            f"{source.name} is cut off or is not {encoding} text. Save it again as UTF-8, "
            "or name its encoding with --encoding."
        ) from None


def text_lines(name: str, chunks: Iterator[bytes]) -> Iterator[str]:
    """The lines of UTF-8 text, whichever signs end them."""
    rest = b""
    for chunk in chunks:
        text = rest + chunk
        end = len(text) - text.endswith(b"\r")  # its line feed may come with the next chunk
        *lines, rest = text[:end].replace(b"\r\n", b"\n").replace(b"\r", b"\n").split(b"\n")
        rest += text[end:]
        if len(rest) > limits.CELL_BYTES:
            raise limits.cell_too_long(name)
        yield from map(bytes.decode, lines)
    yield rest.rstrip(b"\r").decode()


def _unmarked_utf16(head: bytes) -> str | None:
    start = head[:200]
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 and min(even, odd) < len(start) / 40:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _is_utf8(chunk: bytes) -> bool:
    """Whether its valid sequences outnumber its stray bytes; in a code page hardly any are."""
    text = codecs.getincrementaldecoder("utf-8")("replace").decode(chunk)
    strays = text.count("\ufffd") - chunk.count("\ufffd".encode())
    return len(text) - len(text.encode("ascii", "ignore")) - strays >= max(strays, 1)


def _declared(head: bytes) -> str | None:
    with suppress(LookupError, UnicodeError):
        if found := _DECLARATION.match(head):
            name = found[1].decode().lower()
            if not name.startswith("utf") and "<".encode(name) == b"<":
                return name
    return None


def _code_page(chunk: bytes) -> str:
    runs = re.findall(rb"[\x80-\xff]+", chunk)
    if sum(len(run) for run in runs if len(run) > 2) > sum(map(len, runs)) / 2:
        from charset_normalizer import from_bytes

        words = re.findall(rb"[\x80-\xff][\x40-\xff ]+", chunk[:-4])
        if best := from_bytes(b" ".join(words[:5000]), cp_isolation=_OTHER_SCRIPTS).best():
            return best.encoding
    # Accents stand singly among Latin letters, too few for a statistical guess. Some Central
    # European letters, though, would be signs such as ³ and ¹ in the middle of a Western word.
    central = re.search(rb"[a-z][\x9d\x9f\xb3\xb9\xbe\xbf][a-z]|\xf8[\xed\xec]|\xec[a-z]", chunk)
    return "cp1250" if central else "cp1252"
