"""The Cypher files: inside the package in a wheel, and beside it in a checkout."""

from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).parents[1]
FOLDER = (_PACKAGE if (_PACKAGE / "cypher").is_dir() else _PACKAGE.parent) / "cypher"


@cache
def statement(name: str) -> str:
    """The text of cypher/NAME.cypher, where `name` may begin with a folder."""
    return (FOLDER / f"{name}.cypher").read_text(encoding="utf-8")
