"""One HTML file that works offline: sections of text, tables and interactive figures.

Every string is plain text, and is escaped here.
"""

import os
import re
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from importlib.resources import files
from numbers import Integral, Real
from pathlib import Path
from typing import Any, Self, TypeAlias

import pandas as pd
from jinja2 import Environment, PackageLoader, StrictUndefined

from emograph.errors import FileError
from emograph.files.atomic import require_writable, write_text
from emograph.report.figure import Figure
from emograph.report.interactive import plot
from emograph.version import __version__


@dataclass(frozen=True)
class Headline:
    """A large figure at the top of the page."""

    label: str
    value: str
    note: str = ""


@dataclass(frozen=True)
class Note:
    """A line that stands out: what is missing and how to get it, or a warning."""

    text: str

    @classmethod
    def from_message(cls, message: str) -> Self:
        """From a message for the terminal, which quotes with backticks."""
        return cls(re.sub("`([^`]*)`", r"“\1”", message))


@dataclass(frozen=True)
class Code:
    """Preformatted text, such as a config, folded under its title."""

    title: str
    text: str


@dataclass(frozen=True, eq=False)
class Table:
    """A frame's columns, without its index. Cells of the ``unbroken`` columns never wrap."""

    title: str
    rows: pd.DataFrame
    caption: str = ""
    unbroken: Sequence[str] = ()


Block: TypeAlias = str | Note | Code | Table | Figure


@dataclass(frozen=True, eq=False)
class Section:
    """A string among the blocks is a paragraph. `label` is a short title for the menu."""

    title: str
    blocks: Sequence[Block]
    label: str = ""


@dataclass(frozen=True, eq=False)
class Page:
    """`kind` stands above the title. The `summary` and the `headlines` open the page."""

    title: str
    sections: Sequence[Section]
    _: KW_ONLY
    kind: str = "Report"
    summary: Sequence[str | Note] = ()
    headlines: Sequence[Headline] = ()

    def figures(self) -> list[Figure]:
        blocks = (block for section in self.sections for block in section.blocks)
        return [block for block in blocks if isinstance(block, Figure)]


def require_page_path(path: str | os.PathLike[str]) -> None:
    """Refuse, before any long work, a path that a page cannot or should not be written to."""
    if Path(path).suffix.lower() not in (".html", ".htm"):
        raise FileError(f"The result is a web page. End its name in .html, unlike {path}.")
    require_writable(path)


def write_page(page: Page, path: str | os.PathLike[str]) -> None:
    """Write the page, with plotly.js inside it. It weighs about 5 MB before its figures."""
    environment = Environment(
        loader=PackageLoader("emograph.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    environment.filters |= {"plot": plot, "cell": _cell, "kind": lambda it: type(it).__name__}
    environment.tests["numeric"] = pd.api.types.is_numeric_dtype
    plotly = (files("plotly") / "package_data" / "plotly.min.js").read_text(encoding="utf-8")
    template = environment.get_template("page.html")
    write_text(path, template.render(page=page, plotly=plotly, version=__version__))


def _cell(value: Any) -> str:
    if pd.api.types.is_scalar(value) and pd.isna(value):
        return "–"
    if pd.api.types.is_bool(value):
        return "yes" if value else "no"
    if isinstance(value, Real):
        number = float(value)
        whole = isinstance(value, Integral) or abs(number) >= 1000
        return (f"{number:,.0f}" if whole else f"{number:.3g}").replace("-", "−")
    return f"{value:%Y-%m-%d %H:%M}" if isinstance(value, pd.Timestamp) else str(value)
