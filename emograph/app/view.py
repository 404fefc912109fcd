"""What the network page shows. All of it stands in the page's address."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self
from urllib.parse import urlencode

from emograph.app.stored import OpenRun, StoredAnalysis
from emograph.errors import ConfigError

SUBJECTS = ("community", "lineage", "thread", "user")


def address(run: str, page: str = "network", **more: Any) -> str:
    """A run's name may hold any character, so it stands in the query and not in the path."""
    given = {key: value for key, value in more.items() if value not in (None, "")}
    return f"/{page}?{urlencode({'run': run, **given})}"


@dataclass(frozen=True)
class View:
    """A `slice` of None is the whole run. `subject` is what was clicked, as a kind and an id."""

    run: OpenRun
    slice: int | None
    colour: str | None
    subject: tuple[str, int] | None
    search: str

    @classmethod
    def of(cls, run: OpenRun, given: Mapping[str, str]) -> Self:
        numbers = {key: _number(key, given[key]) for key in ("slice", *SUBJECTS) if key in given}
        index = numbers.pop("slice", None)
        return cls(
            run,
            None if index is None else min(index, len(run.slices) - 1),
            given["colour"] if given.get("colour") in ("mood", "community") else None,
            next(iter(numbers.items()), None),
            given.get("search", "").strip(),
        )

    @property
    def by_lineage(self) -> bool:
        """Whether the communities shown are those of one slice, and not of the whole run."""
        return self.slice is not None and self.run.sliced is not None

    @property
    def analysis(self) -> StoredAnalysis | None:
        return self.run.sliced if self.by_lineage else self.run.whole

    @property
    def analysed_slice(self) -> int:
        return (self.slice or 0) if self.by_lineage else 0

    @property
    def group_key(self) -> str:
        """The property that tells which of the communities shown a node is in."""
        return "lineage" if self.by_lineage else "community"

    @property
    def by_community(self) -> bool:
        return self.colour != "mood" and self.analysis is not None

    def link(self, **subject: Any) -> str:
        """The address of this view with another subject, and perhaps another slice."""
        return address(self.run.name, **{"slice": self.slice, "colour": self.colour, **subject})


def _number(key: str, text: str) -> int:
    if not re.fullmatch(r"[0-9]{1,9}", text):
        raise ConfigError(f"The address has {key}={text}, where a whole number belongs.")
    return int(text)
