"""Arguments and options that several commands share."""

from typing import Annotated

import typer

RunArgument = Annotated[
    str, typer.Argument(metavar="RUN", help="The name of a run in Neo4j, or a run folder.")
]
ConfigArgument = Annotated[
    str | None,
    typer.Argument(metavar="[CONFIG]", help="A TOML file or a preset; by default the paper's."),
]
JsonOption = Annotated[bool, typer.Option("--json", help="Print the result as JSON.")]
SeedOption = Annotated[int, typer.Option(help="The same seed gives the same result.")]
StepsOption = Annotated[
    str, typer.Option(metavar="S", help="The last step: a number, or a duration such as 2w.")
]
SetOption = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Change one value of the config."),
]
