"""Checks that forecasts, backtests and what-ifs share."""

from typing import Any

from emograph.errors import ConfigError, RunError
from emograph.experiments.members import require_count
from emograph.graph.address import Address
from emograph.graph.catalog import check_name
from emograph.inputs import HistoryLike
from emograph.runs import list_runs
from emograph.runs.sources import open_source
from emograph.twin import Twin
from emograph.twin.past import DAY
from emograph.twin.periods import Moment, parse_moment

MOST_SEEDS = 20_000


def require_seeds(seeds: int, seed: int, fewest: int = 10) -> None:
    require_count("seed", seed, 0)
    if require_count("seeds", seeds, fewest) > MOST_SEEDS:
        raise ConfigError(f"--seeds is {seeds:,}, and the limit is {MOST_SEEDS:,}.")


def named_twin(
    source: HistoryLike | Twin, days: float, origin: Moment | None, options: dict[str, Any]
) -> tuple[str, Twin]:
    """What to call the source, and its twin."""
    if isinstance(source, Twin):
        if origin is not None or set(options) - {"server"}:
            raise ConfigError("A fitted twin has its log and its origin. Leave out those options.")
        return "the log", source
    if origin is not None:
        parse_moment(origin)  # a slip is refused before the log is read
    name, history = open_source(source, **options)
    moment = None if origin is None else parse_moment(origin, options.get("timezone") or "UTC")
    return name, Twin.fit(history, horizon=days * DAY, origin=moment)


def require_name(name: str | None, replace: bool, server: Address | None) -> None:
    """Refuse before the work a name that storing would refuse after it."""
    if name is None:
        if replace:
            raise ConfigError("--replace is for a run to be stored. Add --name.")
        return
    check_name(name)
    if not replace and name in set(list_runs(server=server)["name"]):
        raise RunError(f"There is already a run {name!r}. Choose another name, or add --replace.")
