"""Results on standard output, as text or as JSON."""

import json
import math
import re
import shutil
import sys
import textwrap
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from typing import Any

_CONTROL_CHARACTERS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def say(text: str = "") -> None:
    print(printable(text))


def say_wrapped(paragraph: str) -> None:
    """Break lines between words on a terminal. In a pipe or a file it stays on one line."""
    width = min(shutil.get_terminal_size().columns, 100)
    say(textwrap.fill(paragraph, width) if sys.stdout.isatty() else paragraph)


def printable(text: str) -> str:
    """Text without the control characters by which a user's name could steer a terminal."""
    return _CONTROL_CHARACTERS.sub(lambda found: repr(found[0])[1:-1], text)


def print_json(result: Any) -> None:
    """Print dataclasses, frames, arrays and times as strict JSON, with null for what is unknown."""
    print(json.dumps(_plain(result), indent=2, allow_nan=False))


def _plain(value: Any) -> Any:
    if _is_unknown(value) or (isinstance(value, float) and math.isinf(value)):
        return None
    if isinstance(value, str | int | float):
        return value
    if is_dataclass(value):
        return {field.name: _plain(getattr(value, field.name)) for field in fields(value)}
    if isinstance(value, Mapping):
        return {str(key): _plain(entry) for key, entry in value.items()}
    if hasattr(value, "columns"):
        return _plain(value.to_dict("records"))
    if hasattr(value, "isoformat"):
        return value.isoformat()
    if hasattr(value, "tolist"):
        return _plain(value.tolist())
    return [_plain(entry) for entry in value] if isinstance(value, list | tuple) else str(value)


def _is_unknown(value: Any) -> bool:
    # By name, so that commands without frames need not import pandas.
    missing = value is None or type(value).__name__ in ("NAType", "NaTType")
    return missing or (isinstance(value, float) and math.isnan(value))


def cell(value: Any) -> str:
    """One value as a table shows it."""
    value = value.item() if hasattr(value, "item") and not getattr(value, "ndim", 0) else value
    if _is_unknown(value):
        return "-"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int):
        return f"{value:,}" if abs(value) >= 10_000 else str(value)
    if isinstance(value, float):
        return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.3g}"
    if hasattr(value, "strftime"):
        return str(value.strftime("%Y-%m-%d %H:%M"))
    return printable(str(value))


def print_facts(facts: Mapping[str, Any]) -> None:
    """Print one labelled value per line."""
    width = max(map(len, facts), default=0)
    for label, value in facts.items():
        say(f"{label:<{width}}  {cell(value)}")


def print_table(rows: Any) -> None:
    """Print a frame, or mappings with the same keys, under a header."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    records = list(rows.to_dict("records") if hasattr(rows, "columns") else rows)
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for name, value in (records[0] if records else {}).items():
        is_number = isinstance(value, int | float) and not isinstance(value, bool)
        table.add_column(
            Text(cell(name)), justify="right" if is_number else "left", overflow="fold"
        )
    for record in records:
        table.add_row(*(Text(cell(value)) for value in record.values()))
    # In a pipe or a file, a row stays on one line.
    console = Console(width=None if sys.stdout.isatty() else 100_000)
    with console.capture() as captured:
        console.print(table if records else "No rows.")
    print("\n".join(line.rstrip() for line in captured.get().splitlines()))
