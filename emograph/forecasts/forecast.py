"""What to expect of a real forum in the coming days."""

import os
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from emograph.durations import STEPS_PER_DAY
from emograph.errors import RunError
from emograph.forecasts.arguments import named_twin, require_name, require_seeds
from emograph.forecasts.backtest import Backtest, origins_of, tested
from emograph.history import History, with_optional
from emograph.inputs import HistoryLike
from emograph.progress import progress
from emograph.report.wording import span
from emograph.runs.storage import save
from emograph.twin import Twin
from emograph.twin.doubts import doubts
from emograph.twin.futures import Start
from emograph.twin.model import start_of
from emograph.twin.outlook import Outlook, outlook
from emograph.twin.past import DAY
from emograph.twin.periods import Duration, Moment, horizon_days

_NAMED = 5
_REGULAR_PERIODS = 4
_SHORT_BACKTEST = (6, 60)  # origins, and futures from each


@dataclass(frozen=True, eq=False)
class Forecast:
    """What many simulated futures of a real forum have in common.

    Attributes:
        name: What the log is called.
        twin: The fitted model.
        days: The length of the forecast.
        totals: For ``actions``, ``active_users``, ``new_users``, ``new_posts`` and
            ``negative_share``: the ``median``, and a 90% interval from ``low`` to ``high``.
        users: A row per known ``user``: the ``chance`` of acting, and the ``median`` and ``mean``
            of their actions.
        posts: The same per known ``post``, with its ``title`` where the log has titles.
        at_risk: The regulars, most likely to fall silent first, with their ``recent`` actions. A
            regular acted in three of the last four periods as long as the forecast.
        backtest: The short test on the log's own past, if the log is long enough for one.
        trust: One line on how far to trust the forecast.
        notes: What else a reader should know about this log.
        seed: The seed of the futures.
    """

    name: str
    twin: Twin = field(repr=False)
    days: float
    totals: dict[str, dict[str, float]]
    users: pd.DataFrame = field(repr=False)
    posts: pd.DataFrame = field(repr=False)
    at_risk: pd.DataFrame = field(repr=False)
    backtest: Backtest | None = field(repr=False)
    trust: str
    notes: list[str]
    seed: int = field(repr=False)
    _outlook: Outlook = field(repr=False)

    @property
    def sentences(self) -> list[str]:
        """The answer in plain words, with `trust` at the end."""
        return [*self.expectations, *self._names(), self.trust]

    @property
    def expectations(self) -> list[str]:
        """The totals in words."""
        said = {name: self.in_words(name) for name in self.totals}
        sentences = [
            f"In the {span(self.days * STEPS_PER_DAY)} from {self.twin.origin:%d %b %Y %H:%M} UTC, "
            f"expect about {said['actions'][0]} posts and comments ({said['actions'][1]}), "
            f"by {said['active_users'][0]} people ({said['active_users'][1]}).",
            f"Of these people, {said['new_users'][0]} will be newcomers ({said['new_users'][1]}). "
            f"There will be {said['new_posts'][0]} new threads ({said['new_posts'][1]}).",
        ]
        if not np.isnan(self.totals["negative_share"]["median"]):
            share, bounds = said["negative_share"]
            sentences.append(f"About {share} of what is written will be negative ({bounds}).")
        sentences[-1] += " Each range should hold 9 times in 10."
        return sentences

    def in_words(self, total: str) -> tuple[str, str]:
        """One of `totals` and its interval, rounded as for a sentence."""
        low, median, high = (
            f"{value:.0%}" if total == "negative_share" else f"{float(f'{value:.3g}'):,.0f}"
            for value in (self.totals[total][end] for end in ("low", "median", "high"))
        )
        return median, f"{low} to {high}"

    def _names(self) -> list[str]:
        silent = self.at_risk.head(_NAMED).query("chance < 0.9")
        people = [f"{row.user} ({1 - row.chance:.0%})" for row in silent.itertuples()]  # type: ignore[operator]
        busy = self.busy_posts.head(3).query("chance >= 0.1")
        threads = [f"{row.thread} ({row.chance:.0%})" for row in busy.itertuples()]
        lists = {
            "Regulars most likely to fall silent": people,
            "Threads most likely to stay busy, with their chance of more comments": threads,
        }
        return [f"{lead}: {', '.join(names)}." for lead, names in lists.items() if names]

    @property
    def busy_posts(self) -> pd.DataFrame:
        """The 20 known posts with most actions to expect. ``thread`` is a title or else a name."""
        top = self.posts.nlargest(20, "mean")
        titles = top["title"] if "title" in top else top["post"].str[:0]
        short = titles.where(titles.str.len() <= 60, titles.str[:59] + "…")
        return top.assign(thread=("“" + short + "”").where(titles != "", top["post"]))

    def history(self) -> History:
        """The real past and one simulated future, with each user's and post's forecast."""
        whole = self.twin.simulate(self.days * DAY, seed=self.seed)
        tables = {}
        for which, odds in (("users", self.users), ("posts", self.posts)):
            table = getattr(whole, which)
            own = odds[["chance", "mean"]].set_axis(["chance", "expected"], axis=1)
            tables[which] = with_optional(table, which, own.reindex(table.index))
        return replace(whole, users=tables["users"], posts=tables["posts"])

    def write_page(self, path: str | os.PathLike[str]) -> Path:
        """Write the past and a fan of futures as one HTML file that works offline."""
        from emograph.report.page import write_page
        from emograph.report.twin_pages.forecast import forecast_page

        write_page(forecast_page(self, self._outlook), path)
        return Path(path).expanduser()


def forecast(
    source: HistoryLike | Twin,
    *,
    horizon: Duration = "7d",
    origin: Moment | None = None,
    seeds: int = 200,
    seed: int = 0,
    backtest: bool = True,
    name: str | None = None,
    replace: bool = False,
    **options: Any,
) -> Forecast:
    """Fit a twin to a forum's log, and say what to expect after it.

    Args:
        source: A forum's export, a frame, a log, a history, a run's name or folder, or a `Twin`.
        horizon: How far ahead to look, such as ``"7d"`` or ``"4w"``.
        origin: The moment to forecast from; by default the last action. Nothing later is used.
        seeds: The number of futures to simulate.
        seed: The same seed gives the same result.
        backtest: Whether to test the twin on the log's past, to say how far to trust it.
        name: Store the real past and one future in Neo4j, as a run of this name.
        replace: Let that run take the place of one with the same name.
        **options: Those of `read_log`, and the `server` that holds or is to hold a run.

    Raises:
        RunError: If the log has under 100 actions, or is shorter than two days or the horizon.

    >>> from emograph import sample_forum
    >>> result = forecast(sample_forum(2000, days=40), horizon="3d", backtest=False)
    >>> list(result.totals["actions"]), list(result.users)
    (['low', 'median', 'high'], ['user', 'chance', 'median', 'mean'])
    """
    days = horizon_days(horizon)
    require_seeds(seeds, seed)
    require_name(name, replace, options.get("server"))
    title, twin = named_twin(source, days, origin, options)
    start = start_of(twin, days)
    with progress("Simulating futures"):
        view = outlook(start, seed, seeds)
    history = twin.history
    ends = view.totals.quantile([0.05, 0.5, 0.95]).set_axis(["low", "median", "high"])
    users = pd.concat([history.users["name"].rename("user"), view.users], axis=1)
    named = history.posts.filter(["name", "title"]).rename(columns={"name": "post"})
    test, trust = _short_backtest(history, days, seed) if backtest else (None, "Not tested.")
    result = Forecast(
        title,
        twin,
        days,
        {str(total): dict(ends[total].astype(float).to_dict()) for total in ends},  # type: ignore[arg-type]
        users,
        pd.concat([named, view.posts], axis=1),
        _regulars(start, users),
        test,
        trust,
        doubts(start.past, start.level, days, has_valence=start.moods[0].known),
        seed,
        view,
    )
    if name is not None:
        save(result.history(), name, replace=replace, server=options.get("server"))
    return result


def _short_backtest(history: History, days: float, seed: int) -> tuple[Backtest | None, str]:
    origins, seeds = _SHORT_BACKTEST
    try:
        test = tested(history, days, origins_of(history, days, origins, recent=True), seeds, seed)
    except RunError:
        return None, "This log is too short to test the twin on, so take the forecast as a guess."
    return test, test.trust


def _regulars(start: Start, users: pd.DataFrame) -> pd.DataFrame:
    past = start.past
    periods = int(np.clip(past.span / start.horizon, 1, _REGULAR_PERIODS))
    rows = slice(past.since(periods * start.horizon), None)
    ago = np.minimum(-past.chain.time[rows] // start.horizon, periods - 1).astype(np.int64)
    counts = np.bincount(
        past.chain.user[rows] * np.int64(periods) + ago, None, len(users) * periods
    )
    counts = counts.reshape(-1, periods)
    is_regular = ((counts > 0).sum(axis=1) >= 0.75 * periods) & (counts.sum(axis=1) >= 3)
    regulars = users.assign(recent=counts.sum(axis=1)).iloc[np.flatnonzero(is_regular)]
    return regulars.sort_values(["chance", "recent"], ascending=[True, False])
