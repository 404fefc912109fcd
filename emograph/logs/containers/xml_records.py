"""XML as a stream of records: the root's children, or a blog export's posts and comments."""

import re
from collections.abc import Iterator
from itertools import chain
from typing import Any
from xml.etree.ElementTree import ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser

from emograph.errors import FileError
from emograph.logs import limits
from emograph.logs.containers.blogs import disqus_records, wordpress_records
from emograph.logs.containers.records import Record
from emograph.logs.containers.threaded import flattened
from emograph.logs.table import NotALogError

XML_START = re.compile(rb"\s*<(\?xml|!--|!DOCTYPE|[\w:.-]+(\s+[\w:.-]+\s*=|\s*>\s*<))", re.I)
# XML forbids them, yet blogs export whatever was pasted into a comment.
_CONTROL_BYTES = bytes(set(range(32)) - set(b"\t\n\r"))
_CONTROL_REFERENCES = re.compile(rb"&#x0*(?:[0-8bcef]|1[0-9a-f]);", re.I)


def xml_records(name: str, chunks: Iterator[bytes]) -> Iterator[Record]:
    start = next(chunks)
    head, chunks = start[:20_000], chain([start], chunks)
    if re.search(rb"<html[\s>]", head[:1000], re.I):
        raise NotALogError(f"{name} is a web page. Use the platform's export as JSON or CSV.")
    if re.search(rb"<rss[^>]*wordpress\.org/export", head):
        return wordpress_records(_elements(name, chunks, depth=2))
    elements = _elements(name, chunks, depth=1)
    if re.search(rb"<disqus[\s>]", head):
        return disqus_records(elements)
    return (row for _, element in elements for row in flattened(element))


class _Collector:
    """Builds the elements at one depth as records, with attributes and children as fields."""

    def __init__(self, name: str, depth: int) -> None:
        self.name, self.depth = name, depth
        self.open: list[tuple[Record, list[str]]] = []
        self.finished: list[tuple[str, Record]] = []
        self.bytes_since_tag = 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if len(self.open) >= limits.NESTING:
            raise limits.nested_too_deeply(self.name)
        self.bytes_since_tag = 0
        self.open.append(({_local(key): value for key, value in attributes.items()}, []))

    def data(self, text: str) -> None:
        if len(self.open) > self.depth:
            self.open[-1][1].append(text)

    def end(self, tag: str) -> None:
        fields, text = self.open.pop()
        if len(self.open) == self.depth:
            self.finished.append((_local(tag), fields))
        elif len(self.open) > self.depth:
            words = "".join(text).strip()
            value: Any = {**fields, "text": words} if fields and words else fields or words
            self._add(self.open[-1][0], _local(tag), value)

    @staticmethod
    def _add(fields: Record, key: str, value: Any) -> None:
        if not fields.get(key):
            fields[key] = value
        elif isinstance(fields[key], list):
            fields[key].append(value)
        elif value:
            fields[key] = [fields[key], value]


def _local(tag: str) -> str:
    namespace, _, name = tag.rpartition("}")
    # Two exports use one name twice, in different namespaces.
    if namespace.endswith("/excerpt/"):
        return "excerpt"
    return f"dsq:{name}" if namespace.endswith("disqus-internals") else name


def _elements(name: str, chunks: Iterator[bytes], depth: int) -> Iterator[tuple[str, Record]]:
    collector = _Collector(name, depth)
    parser = DefusedXMLParser(target=collector, encoding="utf-8")
    try:
        for number, chunk in enumerate(chunks):
            chunk = _CONTROL_REFERENCES.sub(b"", chunk.translate(None, _CONTROL_BYTES))
            collector.bytes_since_tag += len(chunk)
            parser.feed(chunk if number else chunk.lstrip())
            if collector.bytes_since_tag > limits.CELL_BYTES:
                raise limits.cell_too_long(name)
            yield from collector.finished
            collector.finished.clear()
        parser.close()
        yield from collector.finished
    except DefusedXmlException:
        raise FileError(
            f"{name} declares XML entities, which are never expanded. Remove its DOCTYPE."
        ) from None
    except ParseError as error:
        raise FileError(
            f"{name} is cut off or is not valid XML ({error}). Mend it or export it again."
        ) from None
