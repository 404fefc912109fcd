"""The command that turns a real log into a config."""

import math
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from emograph.cli.connection import Address, with_server
from emograph.cli.log_options import Reading, with_log_options
from emograph.cli.options import JsonOption, SeedOption
from emograph.cli.output import print_facts, print_json, print_table, say
from emograph.durations import STEPS_PER_DAY, STEPS_PER_HOUR
from emograph.errors import FileError
from emograph.progress import notice, warn

if TYPE_CHECKING:
    from emograph.config import Config
    from emograph.history import History
    from emograph.inference.calibration import Calibration
    from emograph.inference.waits import Waits

commands = typer.Typer()

_COUNTS = ("actions", "posts")
_UNDETERMINED = {
    "no": "The log leaves undetermined",
    "jointly": "The log fixes only in combination",
}


@commands.command()
@with_server
@with_log_options
def fit(
    logs: Annotated[
        list[str],
        typer.Argument(metavar="LOG...", help="A forum's export, a run's name or a run folder."),
    ],
    out: Annotated[Path, typer.Option(metavar="CONFIG", help="The TOML file to write.")],
    direct: Annotated[
        bool, typer.Option("--direct", help="Only read the parameters off the log; no search.")
    ] = False,
    seconds: Annotated[float, typer.Option(help="About how long the search may take.")] = 120,
    unseen: Annotated[
        float, typer.Option(help="The last share of the log's time, used for scoring alone.")
    ] = 0.3,
    popular: Annotated[
        int | None,
        typer.Option(metavar="N", min=0, help="Use only posts with more than N comments."),
    ] = None,
    seed: SeedOption = 0,
    as_json: JsonOption = False,
    server: Address | None = None,
    *,
    reading: Reading,
) -> None:
    """Find the parameters under which simulations look like a real log, and score them."""
    from emograph.files.atomic import require_writable
    from emograph.inference import calibration
    from emograph.runs.sources import as_path, is_log, open_source

    if out.exists() and any(Path(log).exists() and out.samefile(log) for log in logs):
        raise FileError(f"{out} is the log itself. Name another file with --out.")
    require_writable(out)
    sources = [as_path(log) for log in logs]
    if direct and all(map(is_log, sources)):
        reading = {"valence": "none"} | reading
    history = open_source(sources, server=server, **reading).history
    if direct:
        _infer(history, popular, out, as_json)
        return
    result = calibration.fit(history, seed=seed, seconds=seconds, unseen=unseen, popular=popular)
    _write(result.config, out)
    if as_json:
        print_json({**vars(result), "summary": result.summary(), "config": result.config.to_dict()})
    else:
        _print_calibration(result)


def _write(config: "Config", out: Path) -> None:
    from emograph.config import config_to_toml
    from emograph.files.atomic import write_text

    write_text(out, config_to_toml(config))
    notice(f"Wrote {out}. `emograph run` takes it; add --arrivals LOG for the real newcomers.")


def _infer(history: "History", popular: int | None, out: Path, as_json: bool) -> None:
    from emograph.inference.direct import infer

    found = infer(history, popular=popular)
    config, arrivals = found.config(), found.arrivals
    _write(config, out)
    warn(
        "Gaps between actions are an outcome of the model, not its delays, so this config can be "
        "many times as busy as the log. Fit without --direct to calibrate it."
    )
    if as_json:
        print_json({**vars(found), "config": config.to_dict()})
        return
    missing_days = sum(last + 1 - first for first, last in found.gaps) // STEPS_PER_DAY
    print_facts(
        {
            "arrivals": f"{arrivals.rate * STEPS_PER_DAY:,.1f} a day, with a daily cycle of "
            f"±{arrivals.daily:.0%} and a weekly one of ±{arrivals.weekly:.0%}",
            "users from before the log": f"about {arrivals.veterans:,}",
            "delays": _in_words(found.delays, "do not end within the log"),
            "lifetimes": _in_words(found.lifetimes, "outlast the log"),
            "mean posting chance": float(found.posting["g"] @ found.posting["chance"]),
            "old post rate": found.old_post_rate,
            "days that the log lacks": missing_days,
        }
    )


def _in_words(waits: "Waits", beyond: str) -> str:
    longer = waits.bins["steps"][waits.bins["chance"].cumsum() >= 0.5]
    median = f"median about {longer.iloc[0] / STEPS_PER_HOUR:,.1f} h; " if len(longer) else ""
    return f"{median}{waits.beyond:.0%} {beyond}"


def _print_calibration(result: "Calibration") -> None:
    say(result.summary())
    for period, scores in result.scores.groupby("period", sort=False):
        side = "up to" if period == "fitted" else "after"
        say(f"\nErrors on the {period} period, {side} {result.fitted_until:%Y-%m-%d %H:%M} UTC:\n")
        print_table(_score_row(row) for row in scores.to_dict("records"))
        for baseline, name in (("direct", "direct inference"), ("naive", "the naive forecast")):
            unbeaten = scores["measure"][~scores[f"beats_{baseline}"].fillna(True)]
            if len(unbeaten):
                say(f"\nThe model does not beat {name} on: {', '.join(unbeaten)}.")
    say(
        f"\n0 is a match. `model` is the config as written, by its median over {result.seeds} new "
        "seeds. `replayed` gives it the log's real newcomers, as --arrivals does.\n"
    )
    knobs = result.knobs
    print_table(knobs)
    for answer, words in _UNDETERMINED.items():
        if names := knobs["knob"][knobs["determined"] == answer].tolist():
            say(f"\n{words}: {', '.join(names)}.")


def _score_row(score: dict[Any, Any]) -> dict[str, str]:
    def shown(column: str) -> str:
        error = score[column]
        if math.isinf(error):
            return "runs away"
        if score["measure"] in _COUNTS:
            return f"{error:+.0%}"
        return f"{error:+.2f}" if score["measure"] == "negative share" else f"{error:.2f}"

    return {
        "measure": score["measure"],
        "log": "" if math.isnan(score["log"]) else f"{score['log']:,.2f}".removesuffix(".00"),
        "model": shown("model"),
        "over seeds": f"{shown('low')} to {shown('high')}",
        "replayed": shown("replayed"),
        "direct": shown("direct"),
        **({"naive": shown("naive")} if score["period"] == "unseen" else {}),
    }
