"""Panels as the data and layout that plotly.js draws."""

import base64
import html
from typing import Any

import numpy as np

from emograph.report.colours import FAINT
from emograph.report.figure import (
    Axis,
    Band,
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
)
from emograph.report.ticks import axis_ticks, log_ticks

Json = dict[str, Any]

_GRID = "#edeff2"
_READOUT = "%{x}, %{y}<extra>%{fullData.name}</extra>"


def plot(panel: Panel) -> Json:
    """What the page's script needs to draw this panel."""
    drawn = [mark for mark in panel.marks if not isinstance(mark, Rule)]
    x_axis = _axis(panel.x, axis_ticks(panel, "x"), timed=panel.timed)
    y_axis = _axis(panel.y, axis_ticks(panel, "y"), timed=False)
    if panel.square:
        x_axis |= {"constrain": "domain"}
        y_axis |= {"constrain": "domain", "scaleanchor": "x"}
    layout = {
        "xaxis": x_axis,
        "yaxis": y_axis,
        "shapes": [_rule(mark) for mark in panel.marks if isinstance(mark, Rule)],
        "margin": {"l": 6 if panel.y.hidden else 64, "r": 10, "t": 8, "b": 6},
    }
    traces = [_trace(mark) | {"name": _text(mark.name), "meta": _when(mark)} for mark in drawn]
    return {"data": traces, "layout": layout, "frames": list(panel.frames)}


def _when(mark: Mark) -> Json:
    """What the legend and the slider go by."""
    return {"name": mark.name, "frames": None if mark.frames is None else list(mark.frames)}


def _text(text: str) -> str:
    """Plotly reads tags in every text, and gives entities back as the characters."""
    return html.escape(text, quote=False)


def _packed(values: Any) -> Json:
    """Numbers as a typed array, which takes a third of the room of their digits."""
    array = np.asarray(values) if np.ndim(values) == 2 else coordinates(values)
    stored = (
        array.astype(np.int64).astype("<f8") if array.dtype.kind == "M" else array.astype("<f4")
    )
    return {
        "dtype": stored.dtype.str[1:],
        "bdata": base64.b64encode(stored.tobytes()).decode(),
        "shape": ",".join(map(str, stored.shape)),
    }


def _axis(axis: Axis, ticks: dict[float, str], *, timed: bool) -> Json:
    described: Json = {
        "title": {"text": _text(axis.label), "standoff": 8},
        "type": "date" if timed else "log" if axis.log else "linear",
        "visible": not axis.hidden,
        "automargin": True,
        "gridcolor": _GRID,
        "linecolor": FAINT,
        "showline": True,
        "zeroline": False,
        "ticklabelstandoff": 3,
        "exponentformat": "SI",
        "minexponent": 6,
        "separatethousands": True,
    }
    if not timed:
        described["hoverformat"] = ".1%" if axis.percent else ",.5~r"
    if axis.percent:
        described["tickformat"] = "~%"
    if ticks:
        described |= {"tickvals": list(ticks), "ticktext": list(map(_text, ticks.values()))}
    if axis.names:
        described["range"] = [-0.5, len(axis.names) - 0.5]
    if axis.limits:
        described["range"] = [float(np.log10(end) if axis.log else end) for end in axis.limits]
    return described


def _rule(mark: Rule) -> Json:
    along, across = ("y", "x") if mark.x is None else ("x", "y")
    at = coordinates(getattr(mark, along))[0]
    place = str(at) if isinstance(at, np.datetime64) else float(at)
    return {
        "type": "line",
        f"{along}0": place,
        f"{along}1": place,
        f"{across}ref": "paper",
        f"{across}0": 0,
        f"{across}1": 1,
        "line": {"color": mark.colour, "width": 1.2, "dash": mark.dash},
    }


def _trace(mark: Line | Points | Band | Histogram | Intervals | HeatMap | Labels) -> Json:
    if isinstance(mark, Band):
        return _band(mark)
    if isinstance(mark, Histogram):
        return _histogram(mark)
    placed = {"x": _packed(mark.x), "y": _packed(mark.y), "hovertemplate": _READOUT}
    match mark:
        case Line():
            return placed | _line(mark)
        case Points():
            return placed | _points(mark)
        case Intervals():
            return placed | _intervals(mark)
        case HeatMap():
            return placed | _heat_map(mark)
        case Labels():
            return placed | _labels(mark)


def _line(mark: Line) -> Json:
    dash = {"solid": "solid", "dash": "6px,4px", "dot": "2px,3px"}[mark.dash]
    style = {"color": mark.colour, "width": mark.width, "dash": dash}
    mode = "lines" if np.size(mark.x) > 1 else "markers"
    quiet = {} if mark.hover else {"hoverinfo": "skip", "hovertemplate": None}
    return {"mode": mode, "line": style, "opacity": mark.opacity, **quiet}


def _points(mark: Points) -> Json:
    marker = {
        "color": mark.colour,
        "size": _packed(mark.size) if np.ndim(mark.size) else mark.size,
        "symbol": mark.shape + ("-open" if mark.hollow else ""),
        "opacity": mark.opacity,
        "line": {"width": 1.2 if mark.hollow else 0.6 * (mark.opacity == 1), "color": "white"},
    }
    trace = {"mode": "markers", "marker": marker}
    if len(mark.notes):
        notes = [_text(note) for note in mark.notes]
        return trace | {"text": notes, "hovertemplate": "%{text}<extra></extra>"}
    return trace


def _intervals(mark: Intervals) -> Json:
    x, low, high = (coordinates(values) for values in (mark.x, mark.low, mark.high))
    bars = {"array": _packed(high - x), "arrayminus": _packed(x - low), "width": 0}
    return {
        "mode": "markers",
        "marker": {"color": mark.colour, "size": 8},
        "error_x": bars | {"color": mark.colour, "thickness": 2},
        "text": [f"{a:.4g} ({b:.4g} to {c:.4g})" for a, b, c in zip(x, low, high, strict=True)],
        "hovertemplate": "%{text}<extra>%{fullData.name}</extra>",
    }


def _labels(mark: Labels) -> Json:
    return {
        "mode": "text",
        "text": [_text(text) for text in mark.texts],
        "textfont": {"color": mark.colour, "size": 11},
        "cliponaxis": False,
        "hoverinfo": "skip",
        "hovertemplate": None,
    }


def _band(mark: Band) -> Json:
    x, low, high = np.broadcast_arrays(*map(coordinates, (mark.x, mark.low, mark.high)))
    known = np.flatnonzero(np.isfinite(low) & np.isfinite(high))
    # One closed outline for each unbroken stretch, with a break after it.
    stretches = [it for it in np.split(known, np.flatnonzero(np.diff(known) > 1) + 1) if len(it)]
    across = [np.r_[x[it], x[it[::-1]], x[it[:1]]] for it in stretches]
    up = [np.r_[low[it], high[it[::-1]], np.nan] for it in stretches]
    return {
        "x": _packed(np.concatenate([x[:0], *across])),
        "y": _packed(np.concatenate([[], *up])),
        "mode": "lines",
        "line": {"width": 0, "color": mark.colour},
        "fill": "toself",
        "fillcolor": mark.colour,
        "opacity": mark.opacity,
        "hoveron": "fills",
        "hoverinfo": "text" if mark.note else "skip",
        "text": _text(mark.note),
    }


def _histogram(mark: Histogram) -> Json:
    edges = coordinates(mark.edges)
    return {
        "type": "bar",
        "x": _packed(edges[:-1] + np.diff(edges) / 2),
        "width": _packed(np.diff(edges).astype(np.float64)),
        "y": _packed(mark.heights),
        "marker": {"color": mark.colour, "line": {"color": "white", "width": 0.5}},
        "opacity": mark.opacity,
        "hovertemplate": _READOUT,
    }


def _heat_map(mark: HeatMap) -> Json:
    shades, low, high = mark.shades()
    bar: Json = {"thickness": 9, "outlinewidth": 0, "xpad": 4, "len": 0.9}
    bar["title"] = {"text": _text(mark.name), "side": "right"}
    trace: Json = {
        "type": "heatmap",
        "z": _packed(shades),
        "zmin": low,
        "zmax": high,
        "colorscale": [[n / (len(mark.scale) - 1), hue] for n, hue in enumerate(mark.scale)],
        "hoverongaps": False,
        "hovertemplate": "%{x}, %{y}: %{z:,.4~r}<extra>%{fullData.name}</extra>",
    }
    if mark.log:
        ticks = log_ticks(10**low, 10**high)
        bar |= {"tickvals": np.log10(list(ticks)).tolist(), "ticktext": list(ticks.values())}
        trace["hovertemplate"] = "%{x}, %{y}<extra></extra>"
    return trace | {"colorbar": bar}
