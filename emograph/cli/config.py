"""`emograph config`."""

from typing import Annotated

import typer

from emograph.cli.options import ConfigArgument, JsonOption, SetOption
from emograph.cli.output import print_json, print_table, say
from emograph.progress import notice

commands = typer.Typer()


@commands.command()
def config(
    source: ConfigArgument = None,
    settings: SetOption = None,
    keys: Annotated[
        bool, typer.Option("--keys", help="List each key's default, range, origin and meaning.")
    ] = False,
    as_json: JsonOption = False,
) -> None:
    """Check a config and print it whole, as TOML to save and edit."""
    from emograph.config import config_to_toml, load_config, parse_settings
    from emograph.config.keys import describe_keys
    from emograph.config.toml import preset_names
    from emograph.interventions.base import check_kinds

    chosen = load_config(source).changed(parse_settings(settings or []))
    check_kinds(chosen.interventions)
    if keys:
        (print_json if as_json else print_table)(describe_keys())
        notice(f"Presets: {', '.join(preset_names())}")
    elif as_json:
        print_json(chosen.to_dict())
    else:
        say(config_to_toml(chosen).rstrip())
