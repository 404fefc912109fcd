"""The effects of emotion on a forum, from any source and with their page."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from emograph.emotion_effects import Findings, find_effects
from emograph.errors import ConfigError
from emograph.inputs import HistoryLike
from emograph.progress import progress
from emograph.runs.sources import open_source

if TYPE_CHECKING:
    from emograph.graph.address import Address


@dataclass(frozen=True, eq=False)
class Effects(Findings):
    """What `effects` found.

    Attributes:
        effects: A frame with a row each for ``contagion``, ``negative_replies`` and
            ``newcomer_return``: ``name``, ``estimate``, ``low``, ``high``, ``verdict``, and the
            plain figure and the placebo with their intervals.
        sentences: The answer for each effect, in plain words.
        caveats: What the figures rest on, and what they do not show.
        name: What the source is called.
    """

    name: str

    def write_page(self, path: str | os.PathLike[str]) -> Path:
        """Write the findings as one HTML file that works offline, and return its path."""
        from emograph.report.page import require_page_path, write_page
        from emograph.report.sections.effects import effects_page

        require_page_path(path)
        write_page(effects_page(self, self.name), path)
        return Path(path).expanduser()


def effects(
    source: HistoryLike, *, seed: int = 0, server: "Address | None" = None, **reading: Any
) -> Effects:
    """Measure whether mood spreads on a forum, and what negative comments do there.

    There are three effects: the share of a comment's valence that carries into the reply, the
    replies that a negative comment draws over those that another draws, and the change that a
    negative first reply makes to a newcomer's chance of coming back. Each is an association, with
    controls for the thread's tone and the writer's usual mood.

    Args:
        source: A forum's export, a frame, a log, a history, or a run's name or folder. Of a
            forecast, only the real past counts.
        seed: For the placebo's shuffle. The estimates do not depend on it.
        server: The Neo4j that holds the run; by default the local one.
        **reading: The options of `read_log`, for an export or a frame.

    Returns:
        The `effects` as a frame, with NaN where the data cannot tell, and their `sentences`.

    >>> from emograph.sample import sample_forum
    >>> effects(sample_forum(5000, contagion=0.3)).sentences[0][:13]
    'Mood spreads:'
    """
    if seed < 0:
        raise ConfigError(f"--seed is {seed}. Choose 0 or more.")
    name, history = open_source(source, server=server, **reading)
    with progress("Measuring the effects"):
        found = find_effects(history, seed)
    return Effects(found.effects, found.sentences, found.caveats, name)
