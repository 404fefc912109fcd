"""Figures as PDF and PNG files fit for a paper, with their data as CSV."""

import os
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure as Sheet
from matplotlib.legend_handler import HandlerTuple

from emograph.files.atomic import replacing
from emograph.files.tables import write_csv
from emograph.progress import progress
from emograph.report.figure import (
    Band,
    Figure,
    HeatMap,
    Histogram,
    Intervals,
    Labels,
    Line,
    Mark,
    Panel,
    Points,
    Rule,
    coordinates,
    mark_table,
)
from emograph.report.ticks import axis_ticks, log_ticks

WIDTH_INCHES = 7.0
DOTS_PER_INCH = 300
_POINTS_PER_PIXEL = 0.55
_STILLS = 4
_MOST_COLUMNS = 3
# By the distance between ticks, from years to seconds. Shorter ones get their date in the corner.
_DATES = ["%Y", "%b\n%Y", "%b %d\n%Y", "%H:%M", "%H:%M", "%H:%M:%S"]
_DASHES = {"solid": "-", "dash": "--", "dot": ":"}
_STYLE: Any = {
    "font.size": 7.5,
    "axes.titlesize": 8,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.linewidth": 0.6,
    "legend.frameon": False,
    "pdf.fonttype": 42,  # journals refuse Type 3 fonts
    "text.parse_math": False,  # a name may hold dollar signs
    "text.usetex": False,
}


@contextmanager
def _styled() -> Iterator[None]:
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        yield


def draw(figure: Figure) -> Sheet:
    """The figure in Matplotlib, as wide as a journal's page. A slider becomes four stills."""
    with _styled():
        return _sheet(figure)


def write_figures(figures: Sequence[Figure], folder: str | os.PathLike[str]) -> None:
    """Write NAME.pdf, NAME.png and NAME.csv for each figure."""
    with progress("Writing figures", len(figures)) as advance, _styled():
        for done, figure in enumerate(figures, 1):
            sheet = _sheet(figure)
            for suffix in ("pdf", "png"):
                with replacing(Path(folder, f"{figure.name}.{suffix}")) as scratch:
                    sheet.savefig(scratch, dpi=DOTS_PER_INCH)
                sheet.set_layout_engine("none")  # laid out once is enough
            write_csv(figure_table(figure), Path(folder, f"{figure.name}.csv"))
            advance(done)


def figure_table(figure: Figure) -> pd.DataFrame:
    """The data of a figure: a row per drawn place, with its panel, series and axes."""
    tables = []
    for number, panel in enumerate(figure.panels):
        for mark in (mark for mark in panel.marks if mark.name):
            about = {
                "panel": panel.title or chr(ord("a") + number),
                "series": mark.name,
                "mark": type(mark).__name__.lower(),
                **({"frame": panel.frames[mark.frames[0]]} if mark.frames else {}),
                "x_axis": panel.x.label,
                "y_axis": panel.y.label,
            }
            numbers = mark_table(mark).dropna(how="all")
            if len(numbers):
                tables.append(pd.DataFrame(about, index=numbers.index).join(numbers))
    return pd.concat(tables, ignore_index=True)


def _stills(panel: Panel) -> list[Panel]:
    if not panel.frames:
        return [panel]
    count = len(panel.frames)
    return [
        replace(
            panel,
            marks=[mark for mark in panel.marks if frame in (mark.frames or [frame])],
            title=panel.frames[frame],
            height=round(0.7 * panel.height),
        )
        for frame in sorted({-(-count * (n + 1) // _STILLS) - 1 for n in range(_STILLS)})
    ]


def _sheet(figure: Figure) -> Sheet:
    panels = [still for panel in figure.panels for still in _stills(panel)]
    columns = min(figure.columns, len(panels), _MOST_COLUMNS)
    columns = -(-len(panels) // -(-len(panels) // columns))  # four panels as two by two
    heights = [
        max(panel.height for panel in panels[first : first + columns]) / 150 + 0.35
        for first in range(0, len(panels), columns)
    ]
    sheet = Sheet((WIDTH_INCHES, sum(heights)), layout="constrained")
    grid = sheet.add_gridspec(len(heights), columns, height_ratios=heights)
    entries: dict[str, dict[str, Any]] = {}
    for number, panel in enumerate(panels):
        above = sheet.axes[0] if figure.linked and number else None
        axes = sheet.add_subplot(grid[divmod(number, columns)], sharex=above)
        drawn = {mark: _draw(axes, mark) for mark in panel.marks}
        for mark in panel.legend():
            entries.setdefault(mark.name, {}).setdefault(mark.colour, drawn[mark])
        _arrange(axes, panel)
        letter = f"({chr(ord('a') + number)}) " * (len(panels) > 1)
        axes.set_title(letter + panel.title)
    if entries:
        _legend(sheet, entries)
    return sheet


def _legend(sheet: Sheet, entries: dict[str, dict[str, Any]]) -> None:
    """One entry for each name, with a sign for each of its colours."""
    rows = -(-sum(len(name) + 8 for name in entries) // 120)  # of about so many characters
    handles: Any = [tuple(signs.values()) for signs in entries.values()]
    legend = sheet.legend(
        handles,
        [""] * len(entries),
        loc="outside upper center",
        ncols=-(-len(entries) // rows),
        handler_map={tuple: HandlerTuple(ndivide=None, pad=0.2)},
        columnspacing=1.4,
    )
    # Set afterwards, since a label that begins with an underscore would be dropped.
    for text, name in zip(legend.get_texts(), entries, strict=True):
        text.set_text(name)


def _arrange(axes: Axes, panel: Panel) -> None:
    for side, axis, drawn in (("x", panel.x, axes.xaxis), ("y", panel.y, axes.yaxis)):
        axes.set(**{f"{side}label": axis.label})
        if axis.log:
            axes.set(**{f"{side}scale": "log"})
            drawn.set_minor_formatter("")
            drawn.set_major_formatter("{x:g}")
        low, high = axis.limits or drawn.get_view_interval()
        if axis.names:
            low, high = -0.5, len(axis.names) - 0.5
        if ticks := axis_ticks(panel, "x" if side == "x" else "y"):
            drawn.set_ticks(list(ticks), list(ticks.values()))
        elif axis.percent:
            drawn.set_major_formatter(lambda share, _: f"{round(100 * share, 6) + 0:g}%")
        axes.set(**{f"{side}lim": (low, high)})
        if axis.hidden:
            drawn.set_visible(False)
            axes.spines["bottom" if side == "x" else "left"].set_visible(False)
    if panel.timed:
        _label_dates(axes)
    if panel.square:
        axes.set_aspect("equal")


def _label_dates(axes: Axes) -> None:
    corner, at_midnight = [""] * 3 + ["%Y-%m-%d"] * 3, [*_DATES[:3], "%b %d", *_DATES[4:]]
    locator = AutoDateLocator("UTC", minticks=3, maxticks=8)  # type: ignore[no-untyped-call]
    axes.xaxis.set_major_locator(locator)
    axes.xaxis.set_major_formatter(
        ConciseDateFormatter(locator, "UTC", _DATES, corner, at_midnight)  # type: ignore[no-untyped-call]
    )


def _draw(axes: Axes, mark: Mark) -> Any:
    """Draw a mark, and return what stands for it in a legend."""
    if isinstance(mark, HeatMap):
        return _heat_map(axes, mark)
    rows, colour = mark_table(mark), mark.colour
    match mark:
        case Line():
            style: dict[str, Any] = {"lw": mark.width * _POINTS_PER_PIXEL, "ls": _DASHES[mark.dash]}
            style["marker"] = "." * (len(rows) == 1)
            return axes.plot(rows["x"], rows["y"], color=colour, alpha=mark.opacity, **style)[0]
        case Points():
            return _points(axes, mark)
        case Band():
            edges = rows["x"], rows["low"], rows["high"]
            return axes.fill_between(*edges, color=colour, alpha=mark.opacity, lw=0)
        case Histogram():
            bars = rows["x"], rows["y"], 0.94 * (rows["high"] - rows["low"])
            return axes.bar(*bars, color=colour, alpha=mark.opacity)
        case Intervals():
            axes.hlines(rows["y"], rows["low"], rows["high"], color=colour)
            return axes.scatter(rows["x"], rows["y"], 16, color=colour)
        case Labels():
            for x, y, text in rows.itertuples(index=False):
                axes.text(x, y, text, color=colour, ha="center", va="center", size=6.5)
        case Rule():
            across = axes.axhline if mark.x is None else axes.axvline
            return across(rows.to_numpy()[0, 0], color=colour, ls=_DASHES[mark.dash], lw=0.7)
    return None


def _points(axes: Axes, mark: Points) -> Any:
    style: dict[str, Any] = {
        "marker": "o" if mark.shape == "circle" else "s",
        "facecolors": "none" if mark.hollow else mark.colour,
        "edgecolors": mark.colour if mark.hollow else "none",
        "linewidths": 0.7,
        "zorder": 2,
    }
    area = (np.asarray(mark.size) * _POINTS_PER_PIXEL) ** 2
    axes.scatter(coordinates(mark.x), coordinates(mark.y), area, alpha=mark.opacity, **style)
    return axes.scatter([], [], 16, **style)


def _heat_map(axes: Axes, mark: HeatMap) -> None:
    shades, low, high = mark.shades()
    scale = LinearSegmentedColormap.from_list("scale", list(mark.scale))
    x, y = coordinates(mark.x), coordinates(mark.y)
    cells = axes.pcolormesh(x, y, shades, cmap=scale, vmin=low, vmax=high, rasterized=True)
    place = axes.inset_axes((1.03, 0, 0.035, 1))
    bar = axes.figure.colorbar(cells, cax=place, label=mark.name)
    if mark.log:
        ticks = log_ticks(10**low, 10**high)
        bar.set_ticks(np.log10(list(ticks)).tolist(), labels=list(ticks.values()))
