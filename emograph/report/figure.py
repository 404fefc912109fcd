"""A figure described as data. The page, the PDF and PNG files and the CSV are all made from this.

Every text is plain text. Coordinates are numbers or times, and NaN leaves a gap.
"""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, Literal, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from emograph.arrays import Records
from emograph.report.colours import INK, MUTED, SEQUENTIAL

Dash: TypeAlias = Literal["solid", "dash", "dot"]


@dataclass(frozen=True)
class Axis:
    """`names` label the positions 0, 1, 2..., and `ticks` any positions."""

    label: str
    _: KW_ONLY
    log: bool = False
    limits: tuple[float, float] | None = None
    names: Sequence[str] = ()
    ticks: Mapping[float, str] = field(default_factory=dict)
    percent: bool = False
    hidden: bool = False


@dataclass(frozen=True, eq=False)
class _Mark:
    """Marks of one name share an entry in the legend. One without a name is decoration.

    With a slider, a mark shows at the places `frames` of `Panel.frames`, or else at all of them.
    """

    name: str
    _: KW_ONLY
    colour: str = INK
    legend: bool = True
    frames: range | None = None


@dataclass(frozen=True, eq=False)
class Line(_Mark):
    x: ArrayLike
    y: ArrayLike
    _: KW_ONLY
    dash: Dash = "solid"
    width: float = 1.6
    opacity: float = 1
    hover: bool = True


@dataclass(frozen=True, eq=False)
class Points(_Mark):
    """`size` is the diameter in pixels, for all or for each. `notes` show on hovering."""

    x: ArrayLike
    y: ArrayLike
    _: KW_ONLY
    size: ArrayLike = 6
    shape: Literal["circle", "square"] = "circle"
    hollow: bool = False
    opacity: float = 1
    notes: Sequence[str] = ()


@dataclass(frozen=True, eq=False)
class Band(_Mark):
    """The area from `low` to `high`."""

    x: ArrayLike
    low: ArrayLike
    high: ArrayLike
    _: KW_ONLY
    opacity: float = 0.22
    note: str = ""


@dataclass(frozen=True, eq=False)
class Histogram(_Mark):
    """Bars between `edges`, of which there is one more than of `heights`."""

    edges: ArrayLike
    heights: ArrayLike
    _: KW_ONLY
    opacity: float = 0.75


@dataclass(frozen=True, eq=False)
class Intervals(_Mark):
    """Estimates `x`, each with a horizontal bar from `low` to `high`, at the heights `y`."""

    x: ArrayLike
    y: ArrayLike
    low: ArrayLike
    high: ArrayLike


@dataclass(frozen=True, eq=False)
class HeatMap(_Mark):
    """`values[row, column]` at the centres `y[row]` and `x[column]`. `name` labels the scale."""

    x: ArrayLike
    y: ArrayLike
    values: ArrayLike
    _: KW_ONLY
    scale: Sequence[str] = SEQUENTIAL
    log: bool = False
    limits: tuple[float, float] | None = None

    def shades(self) -> tuple[Records, float, float]:
        """The values as the scale sees them, and its two ends."""
        values = np.asarray(self.values, dtype=np.float64)
        if self.log:
            values = np.log10(np.where(values > 0, values, np.nan))
        known = values[np.isfinite(values)]
        low, high = (known.min(), known.max()) if known.size else (0, 0)
        if self.limits:
            low, high = np.log10(self.limits) if self.log else self.limits
        return values, float(low), float(high if high > low else low + 1)


@dataclass(frozen=True, eq=False)
class Labels(_Mark):
    """Texts centred on these places."""

    x: ArrayLike
    y: ArrayLike
    texts: Sequence[str]


@dataclass(frozen=True, eq=False)
class Rule(_Mark):
    """A line across the whole panel, at one `x` or at one `y`."""

    _: KW_ONLY
    x: Any = None
    y: Any = None
    colour: str = MUTED
    dash: Dash = "dot"


Mark: TypeAlias = Line | Points | Band | Histogram | Intervals | HeatMap | Labels | Rule


@dataclass(frozen=True, eq=False)
class Panel:
    """One pair of axes. `frames` name the stops of a slider; `square` gives both axes one scale."""

    x: Axis
    y: Axis
    marks: Sequence[Mark]
    _: KW_ONLY
    title: str = ""
    height: int = 280
    square: bool = False
    frames: Sequence[str] = ()

    @property
    def timed(self) -> bool:
        """Whether x holds times."""
        places = (mark.edges if isinstance(mark, Histogram) else mark.x for mark in self.marks)
        return any(x is not None and coordinates(x).dtype.kind == "M" for x in places)

    def legend(self) -> list[Mark]:
        """The first mark of each name that the legend lists."""
        listed: dict[str, Mark] = {}
        for mark in self.marks:
            if mark.name and mark.legend and not isinstance(mark, HeatMap | Labels):
                listed.setdefault(mark.name, mark)
        return list(listed.values())


@dataclass(frozen=True, eq=False)
class Figure:
    """Panels in `columns`, which stack on a narrow screen. The caption says how to read them.

    `name` is the figure's anchor in the page and the stem of its files. Panels of a `linked` figure
    stand in one column and zoom together along x.
    """

    name: str
    title: str
    caption: str
    panels: Sequence[Panel]
    _: KW_ONLY
    columns: int = 2
    linked: bool = False

    def shared_legend(self) -> list[Mark]:
        """The legend, if several panels have the same one, so that it need show only once."""
        names = {tuple((it.name, it.colour) for it in panel.legend()) for panel in self.panels}
        return self.panels[0].legend() if len(names) == 1 and len(self.panels) > 1 else []


def coordinates(values: Any) -> Records:
    """An array of floats, or of times in UTC without a zone."""
    if isinstance(values, np.ndarray | pd.Series) and values.ndim and values.dtype == np.float64:
        return np.asarray(values)
    index = pd.Index(values if np.ndim(values) else [values])
    if isinstance(index, pd.DatetimeIndex):
        return np.asarray(index.tz_convert(None) if index.tz else index, dtype="datetime64[ms]")
    return np.asarray(index.to_numpy(dtype=np.float64, na_value=np.nan))


def mark_table(mark: Mark) -> pd.DataFrame:
    """The numbers that a mark draws, one row per place."""
    columns: dict[str, Any]
    if isinstance(mark, HeatMap):
        x, y = np.meshgrid(coordinates(mark.x), coordinates(mark.y))
        columns = {"x": x.ravel(), "y": y.ravel(), "value": np.ravel(mark.values)}
    elif isinstance(mark, Histogram):
        edges = coordinates(mark.edges)
        columns = {"x": edges[:-1] + np.diff(edges) / 2, "y": coordinates(mark.heights)}
        columns |= {"low": edges[:-1], "high": edges[1:]}
    else:
        held = {key: getattr(mark, key, None) for key in ("x", "y", "low", "high")}
        known = {key: coordinates(values) for key, values in held.items() if values is not None}
        columns = dict(zip(known, np.broadcast_arrays(*known.values()), strict=True))
    notes = mark.texts if isinstance(mark, Labels) else getattr(mark, "notes", ())
    return pd.DataFrame(columns | ({"note": list(notes)} if len(notes) else {}))
