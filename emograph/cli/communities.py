"""`communities` and `analyses`."""

from typing import TYPE_CHECKING, Annotated, Any, cast

import typer

from emograph.cli.connection import Address, with_server
from emograph.cli.options import JsonOption, RunArgument, SeedOption
from emograph.cli.output import cell, print_json, print_table, say
from emograph.errors import ConfigError

if TYPE_CHECKING:
    from emograph.communities import Analysis

commands = typer.Typer()

SHOWN = 10


def _option(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text)


@commands.command()
@with_server
def communities(
    run: RunArgument,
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
    server: Address | None = None,
) -> None:
    """Find communities, test them against shuffles, follow them in time and store them."""
    from emograph.runs.communities import find_communities as find

    analysis = find(
        run,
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
            "slices": slices,
            "transitions": analysis.transitions,
            "lineages": analysis.lineages,
        }
    )


def print_analysis(analysis: "Analysis") -> None:
    options = analysis.options
    say(f"Analysis {analysis.name}: {options.method} on {options.on}, by {analysis.engine}\n")
    if analysis.communities.empty:
        say("No communities: no two nodes are linked. Try lower filters or a longer --window.")
        return
    (_print_whole if options.window is None else _print_slices)(analysis)
    unclear = int(analysis.slices["clear_gap"].eq(False).sum())
    if unclear:
        where = f" in {unclear} of {len(analysis.slices)} slices" if options.window else ""
        say(
            f"No gap in the spectrum stands out{where}, so it does not settle the number of "
            "communities. --groups sets it, and --min-degree drops weakly attached nodes."
        )


def _print_whole(analysis: "Analysis") -> None:
    from emograph.communities.evidence import far_below_shuffles

    found = analysis.slices.iloc[0]
    shown = analysis.communities.head(SHOWN).astype({"charge": "Int64"})
    shown = shown.assign(main_posts=shown["main_posts"].map(", ".join))
    hidden = ["slice", "lineage", "event", "fate"]
    hidden += ["size"] if analysis.options.on == "bipartite" else ["users", "posts"]
    print_table(shown.drop(columns=hidden).dropna(axis="columns", how="all"))
    _say_rest(len(analysis.communities), "smaller")
    isolated = f"{found['isolated']:,} of {found['nodes']:,} nodes are isolated"
    say(f"\n{_count(found['communities'])}; {isolated}.")
    against = ""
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
    if found["timing"] >= 0:
        say(f"When the members were active explains {found['timing']:.0%} of the partition.")
    if found["eigenvalues"]:
        say(f"Lowest eigenvalues: {', '.join(map(cell, found['eigenvalues'][:SHOWN]))}.")


def _print_slices(analysis: "Analysis") -> None:
    columns = ["slice", "start", "end", "nodes", "communities", "modularity", "shuffled"]
    shown = analysis.slices[[*columns, "significant", "timing"]].round({"timing": 2})
    print_table(shown.dropna(axis="columns", how="all"))
    lineages = analysis.lineages
    lasting = lineages.assign(slices=lineages["last_slice"] - lineages["first_slice"] + 1)
    lasting = lasting[lasting["slices"] > 1].sort_values(["slices", "peak_size"], ascending=False)
    say(f"\n{_count(len(analysis.communities))}; {len(lasting):,} lineages outlast a slice.")
    if len(lasting):
        say()
        print_table(lasting.drop(columns="slices").head(SHOWN))
        _say_rest(len(lasting), "shorter or smaller")
    if analysis.options.shuffles > 1:
        above = int(analysis.slices["significant"].eq(True).sum())
        say(
            f"Modularity is above that of degree-preserving shuffles in {above} of "
            f"{len(analysis.slices)} slices."
        )


def _count(communities: int) -> str:
    return "1 community" if communities == 1 else f"{communities:,} communities"


def _say_rest(total: int, kind: str) -> None:
    if total > SHOWN:
        say(f"... and {total - SHOWN:,} {kind}, which --json lists.")
