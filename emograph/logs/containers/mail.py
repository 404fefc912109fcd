"""A mailbox (mbox) or a single mail as one record per message."""

import re
from collections.abc import Iterator
from contextlib import suppress
from email.errors import MessageError
from email.header import decode_header, make_header
from email.message import Message
from email.parser import Parser
from email.utils import parseaddr, parsedate_to_datetime

from emograph.logs import limits
from emograph.logs.containers.decoding import text_lines
from emograph.logs.containers.records import Record

MAILBOX = "mailbox"
# With its time, so that a sentence that begins with "From" does not begin a mail.
_SEPARATOR = re.compile(
    r"From \S.{0,200}? (\w{3} +\w{3} +\d\d? +\d\d:\d\d.{0,20}\d{4}.{0,10})|From - *"
)
_HEADERS = re.compile(
    rb"(?:[\w-]+:[^\r\n]*+[\r\n]++(?:[ \t][^\r\n]*+[\r\n]++)*+)*?message-id: *<", re.I
)
_ID = re.compile(r"<([^<>\s]+)>")
_AFTER_TEXT = re.compile(
    r"^(-- ?|-{5,} ?(next part|Original Message) ?-{5,}|_{20,})[ \t]*$", re.M | re.I
)
_LIST_TAG = re.compile(r"^((re|aw|sv|fwd?): *|\[[^\[\]]{1,40}\] *)+", re.I)


def is_mail(start: bytes) -> bool:
    start = start.lstrip()
    first_line = re.split(rb"[\r\n]", start, maxsplit=1)[0].decode(errors="ignore")
    return bool(_SEPARATOR.fullmatch(first_line) or _HEADERS.match(start))


def mail_records(name: str, chunks: Iterator[bytes]) -> Iterator[Record | None]:
    lines: list[str] = []
    received, size = "", 0
    for line in text_lines(name, chunks):
        if line.startswith("From ") and (separator := _SEPARATOR.fullmatch(line)):
            if lines:
                yield _record(lines, received)
            lines, received, size = [], separator[1] or "", 0
        elif size < limits.MIB and (lines or line):  # what follows is attachments
            lines.append(line[1:] if line.startswith(">From ") else line)
            size += len(line) + 1
    if lines:
        yield _record(lines, received)


def _record(lines: list[str], received: str) -> Record | None:
    try:
        mail = Parser().parsestr("\n".join(lines))
        text, sender = _text(mail), _sender(str(mail.get("From", "")))
    except (RecursionError, MessageError, ValueError, LookupError):
        return None
    own, answered, earlier = (
        _ID.findall(str(mail.get(header, "")))
        for header in ("Message-ID", "In-Reply-To", "References")
    )
    time = _time(str(mail.get("Date", ""))) or received
    return {
        "From": sender,
        "Date": time,
        "Message-ID": own[0] if own else f"{sender} {time}",
        "In-Reply-To": (answered[:1] or earlier[-1:] or [""])[0],
        "References": earlier[0] if earlier else "",
        "Subject": _LIST_TAG.sub("", _decoded(str(mail.get("Subject", "")))),
        "Body": _AFTER_TEXT.split(text, maxsplit=1)[0],
    }


def _sender(header: str) -> str:
    """The address, which archives disguise, and which some lists replace with their own.

    >>> _sender("Al at Example.org (Al)"), _sender("Bo via Plots <plots@example.org>")
    ('al@example.org', 'Bo')
    """
    name, address = parseaddr(re.sub(r"^(\S+) (?:at|en) (\S+\.\S+)", r"\1@\2", header.strip()))
    person, via, _ = _decoded(name).partition(" via ")
    if via:
        return person.strip("'")
    return address.lower() if "@" in address else _decoded(header)


def _time(header: str) -> str:
    with suppress(ValueError, OverflowError):
        moment = parsedate_to_datetime(header)
        return moment.isoformat() + ("" if moment.tzinfo else "Z")
    return ""


def _decoded(header: str) -> str:
    if "=?" in header:
        with suppress(MessageError, ValueError, LookupError):
            header = str(make_header(decode_header(header)))
    return " ".join(header.split())


def _text(mail: Message) -> str:
    """The first plain part, or else the first in HTML."""
    parts = [part for part in mail.walk() if part.get_content_disposition() != "attachment"]
    texts = (
        part
        for kind in ("plain", "html")
        for part in parts
        if part.get_content_type() == f"text/{kind}"
    )
    if (part := next(texts, None)) is None:
        return ""
    if str(part.get("Content-Transfer-Encoding")).strip().lower() not in (
        "base64",
        "quoted-printable",
    ):
        return str(part.get_payload())  # the file as a whole has been decoded
    content = part.get_payload(decode=True)
    assert isinstance(content, bytes)
    with suppress(LookupError, ValueError):
        return content.decode(part.get_content_charset("utf-8"), "replace")
    return content.decode("utf-8", "replace")
