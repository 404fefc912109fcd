"""`communities` and `analyses`."""

from typing import TYPE_CHECKING, Annotated, Any, cast

import typer

from emograph.cli.connection import Address, with_server
from emograph.cli.log_options import Reading, with_log_options
from emograph.cli.options import JsonOption, SeedOption
from emograph.cli.output import cell, print_json, print_table, say
from emograph.errors import ConfigError

if TYPE_CHECKING:
    import pandas as pd

    from emograph.communities import Analysis

commands = typer.Typer()

SHOWN = 10
_LONGEST_TITLE = 110


def _option(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text)


@commands.command()
@with_server
@with_log_options
def communities(
    run: Annotated[
        list[str],
        typer.Argument(metavar="RUN", help="A run in Neo4j, a run folder or a forum's export."),
    ],
    method: Annotated[
        str, _option("NAME", "louvain, leiden, spectral, likelihood or embedding.")
    ] = "louvain",
    on: Annotated[
        str | None,
        _option(
            "GRAPH",
            "users, posts or bipartite. By default bipartite for louvain and leiden, else users.",
        ),
    ] = None,
    commons: Annotated[
        str, _option("RULE", "How a projection counts repeated actions: product, min or binary.")
    ] = "product",
    min_degree: Annotated[
        int, _option("N", "Keep nodes with at least N links. The paper's users have 6.")
    ] = 1,
    min_strength: Annotated[
        int, _option("N", "Keep nodes with at least N actions. The paper's posts have 51.")
    ] = 1,
    window: Annotated[
        str | None, _option("DURATION", "Analyse slices of this length, such as 36h or 2w.")
    ] = None,
    stride: Annotated[
        str | None, _option("DURATION", "From one slice to the next; by default the window.")
    ] = None,
    cumulative: Annotated[
        bool, typer.Option("--cumulative", help="Let every slice begin at the run's start.")
    ] = False,
    groups: Annotated[
        int | None, _option("N", "The number of communities; not for louvain and leiden.")
    ] = None,
    shuffles: Annotated[
        int | None,
        _option(
            "N", "Shuffled graphs to compare with: by default 5, or 3 per slice. 0 is quickest."
        ),
    ] = None,
    seed: SeedOption = 0,
    name: Annotated[
        str | None,
        typer.Option(help="Store under this name, replacing its holder; by default the options."),
    ] = None,
    as_json: JsonOption = False,
    *,
    reading: Reading,
    server: Address | None = None,
) -> None:
    """Find and name communities, test them against shuffles and follow them in time."""
    from emograph.runs.communities import find_communities as find

    analysis = find(
        run[0] if len(run) == 1 else run,
        method=cast(Any, method),
        on=cast(Any, on),
        commons=cast(Any, commons),
        min_degree=min_degree,
        min_strength=min_strength,
        window=window,
        stride=stride,
        cumulative=cumulative,
        groups=groups,
        shuffles=shuffles,
        seed=seed,
        name=name,
        server=server,
        **reading,
    )
    (_print_as_json if as_json else print_analysis)(analysis)


@commands.command()
@with_server
def analyses(
    run: Annotated[str, typer.Argument(metavar="RUN", help="The name of a run in Neo4j.")],
    name: Annotated[
        str | None, typer.Argument(metavar="[NAME]", help="Show this analysis.")
    ] = None,
    delete: Annotated[bool, typer.Option("--delete", help="Delete the analysis NAME.")] = False,
    as_json: JsonOption = False,
    server: Address | None = None,
) -> None:
    """List a run's stored community analyses, or show or delete one."""
    from emograph.runs.communities import delete_analysis, list_analyses, open_analysis

    if name is None and delete:
        raise ConfigError("Name the analysis to delete. `emograph analyses RUN` lists them.")
    if name is None:
        (print_json if as_json else print_table)(list_analyses(run, server=server))
    elif not delete:
        (_print_as_json if as_json else print_analysis)(open_analysis(run, name, server=server))
    else:
        delete_analysis(run, name, server=server)
        print_json({"deleted": name}) if as_json else say(f"Deleted the analysis {name!r}.")


def _print_as_json(analysis: "Analysis") -> None:
    slices: list[Any] = [row | {"communities": []} for row in analysis.slices.to_dict("records")]
    for community in analysis.communities.to_dict("records"):
        slices[community["slice"]]["communities"].append(community)
    print_json(
        {
            "name": analysis.name,
            "method": analysis.options.method,
            "on": analysis.options.on,
            "engine": analysis.engine,
            "options": analysis.options.model_dump(),
            "step": analysis.step,
            "origin": analysis.origin,
            "explanation": analysis.explanation,
            "slices": slices,
            "transitions": analysis.transitions,
            "lineages": analysis.lineages,
        }
    )


def print_analysis(analysis: "Analysis") -> None:
    options = analysis.options
    if analysis.communities.empty:
        say("No communities: no two nodes are linked. Try lower filters or a longer --window.")
    else:
        (_print_whole if options.window is None else _print_slices)(analysis)
    unclear = int(analysis.slices["clear_gap"].eq(False).sum())
    if unclear:
        where = f" in {unclear} of {len(analysis.slices)} slices" if options.window else ""
        say(
            f"No gap in the spectrum stands out{where}, so it does not settle the number of "
            "communities. --groups sets it, and --min-degree drops weakly attached nodes."
        )
    if analysis.origin is not None:
        say(
            f"The real past ends at {cell(analysis.origin)} UTC. The actions after it are one "
            'possible future; see the column "simulated".'
        )
    say(f"Analysis {analysis.name}: {options.method} on {options.on}, by {analysis.engine}.")


def _print_whole(analysis: "Analysis") -> None:
    found, options = analysis.slices.iloc[0], analysis.options
    verdict = {
        True: ", stronger than chance",
        False: ", no stronger than chance: a shuffled network divides as well",
        None: ", not tested against chance",
    }[found["significant"]]
    say(f"{_count(found['communities'])}{verdict}. {analysis.explanation}".strip() + "\n")
    shown = analysis.communities.head(SHOWN).astype({"charge": "Int64"})
    columns = ["id", "name", *(["users", "posts"] if options.on == "bipartite" else ["size"])]
    columns += ["actions", *["simulated"] * (analysis.origin is not None)]
    columns += ["charge", "valence", "arousal"]
    print_table(shown[columns].dropna(axis="columns", how="all"))
    _say_rest(len(analysis.communities), "smaller")
    _print_threads(shown.set_index("id"))
    say()
    _say_unnamed(shown)
    _say_modularity(analysis)
    if found["isolated"]:
        say(f"{found['isolated']:,} of {found['nodes']:,} nodes are isolated.")
    if found["eigenvalues"]:
        say(f"Lowest eigenvalues: {', '.join(map(cell, found['eigenvalues'][:SHOWN]))}.")


def _say_modularity(analysis: "Analysis") -> None:
    from emograph.communities.evidence import far_below_shuffles

    found, against = analysis.slices.iloc[0], ""
    if analysis.options.shuffles:
        against = f", against {found['shuffled']:.3f}"
        against += f" ± {found['shuffled_sd']:.3f}" if analysis.options.shuffles > 1 else ""
        against += " for degree-preserving shuffles"
    verdict = {True: ": above chance", False: ": not above chance", None: ""}[found["significant"]]
    say(f"Modularity {found['modularity']:.3f}{against}{verdict}.")
    if far_below_shuffles(found) and analysis.options.on == "users":
        say(
            "Shuffles can score higher where the same users crowd a few giant posts. "
            "--on bipartite gives those posts less weight."
        )


def _print_slices(analysis: "Analysis") -> None:
    lineages = analysis.lineages
    lasting = lineages.assign(slices=lineages["last_slice"] - lineages["first_slice"] + 1)
    lasting = lasting[lasting["slices"] > 1].sort_values(["slices", "peak_size"], ascending=False)
    say(f"{_count(len(analysis.communities))}; {len(lasting):,} lineages outlast a slice.")
    if analysis.options.shuffles > 1:
        above = int(analysis.slices["significant"].eq(True).sum())
        say(
            f"Modularity is above that of degree-preserving shuffles in {above} of "
            f"{len(analysis.slices)} slices."
        )
    say(f"{analysis.explanation}\n".lstrip())
    columns = ["slice", "start", "end", "nodes", "communities", "modularity", "shuffled"]
    shares = ["topic", "timing", "hubs", *["simulated"] * (analysis.origin is not None)]
    shown = analysis.slices[[*columns, "significant", *shares]].round(dict.fromkeys(shares, 2))
    print_table(shown.dropna(axis="columns", how="all"))
    if len(lasting):
        say()
        shown = lasting.head(SHOWN)
        columns = ["lineage", "name", "first_slice", "last_slice", "peak_size", "event", "fate"]
        print_table(shown[columns])
        _say_rest(len(lasting), "shorter or smaller")
        _print_threads(shown.set_index("lineage"))
        say()
        _say_unnamed(shown)


def _print_threads(groups: "pd.DataFrame") -> None:
    say("\nTypical threads:" if groups["words"].map(len).any() else "\nBusiest threads:")
    for number, threads in groups["typical_posts"].items():
        captions = [" ".join(each.split())[:_LONGEST_TITLE] for each in threads]
        short = sum(map(len, captions)) < _LONGEST_TITLE / 2
        say(f"{number!s:>4}  " + (", ".join(captions) if short else "\n      ".join(captions[:2])))


def _say_unnamed(groups: "pd.DataFrame") -> None:
    unnamed = groups["name"].str.startswith("Around ") & (groups["words"].map(len) == 0)
    if unnamed.all():
        say("No words set these groups apart, so they are named by their busiest users and period.")
    elif unnamed.any():
        say('No words set apart the groups named "Around" their busiest users.')


def _count(communities: int) -> str:
    return "1 community" if communities == 1 else f"{communities:,} communities"


def _say_rest(total: int, kind: str) -> None:
    if total > SHOWN:
        say(f"... and {total - SHOWN:,} {kind}, which --json lists.")
