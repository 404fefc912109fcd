"""The options of every command that reads a log, written once."""

import functools
import inspect
import re
import sys
from collections.abc import Callable
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from typing import Annotated, Any, TypeAlias

import typer

from emograph.errors import ConfigError

Reading: TypeAlias = dict[str, Any]
LogArgument = Annotated[
    list[str],
    typer.Argument(metavar="LOG...", help="A forum's export: files, archives or folders."),
]

_OPTIONS = {
    "user": ("COLUMN", "The log's column of authors, by name or by number from 1."),
    "post": ("COLUMN", "The log's column of threads."),
    "thread_per": ("PLACE", "Read each file, or each folder, as one thread: file or folder."),
    "time": ("COLUMN", "The log's column of times."),
    "text": ("COLUMN", "The log's column of texts to score."),
    "id": ("COLUMN", "The log's column with each row's own id."),
    "parent": ("COLUMN", "The log's column with the id that a row replies to."),
    "title": ("COLUMN", "The log's column of threads' titles."),
    "valence": (
        "SOURCE",
        "A column, vader, encoder, multilingual, hf:MODEL, none or FILE.py:FUNCTION.",
    ),
    "valence_scale": ("SCALE", "Its ends, such as 1..5, or its labels: angry=-1,glad=1."),
    "arousal": ("SOURCE", "A column, encoder, multilingual, hf:MODEL, none or FILE.py:FUNCTION."),
    "arousal_scale": ("SCALE", "Its ends, such as 1..9, or its labels: calm=0,upset=1."),
    "ratings": ("COLUMN", "Your own valence ratings of some texts, to check the scorer against."),
    "since": ("TIME", "Leave out the log's rows before this time, such as 2006-02-01."),
    "until": ("TIME", "Leave out the log's rows from this time on."),
    "date_order": ("ORDER", "How to read a date such as 01/02/03: dmy, mdy or ymd."),
    "time_unit": ("UNIT", "What times that are numbers count: ms, s, min, h or d."),
    "timezone": ("ZONE", "The zone of times that state none, such as Europe/Paris; else UTC."),
    "encoding": ("NAME", "The log's text encoding, such as cp1250."),
    "anonymous": ("NAMES", "The names that stand for no one, with commas between them."),
}
_SWITCHES = {
    "pseudonymise": "Replace user names with keyed hashes, and keep no titles.",
    "no_titles": "Keep no titles, links or keywords of threads.",
}


def with_log_options(command: Callable[..., None]) -> Callable[..., None]:
    """Turn a command's keyword-only ``reading: Reading`` into the options for reading a log.

    The command gets those that were given, ready for ``read_log(sources, **reading)``.
    """
    added = [
        _parameter(name, str | None, typer.Option(_flag(name), metavar=metavar, help=help_), None)
        for name, (metavar, help_) in _OPTIONS.items()
    ]
    added += [
        _parameter(name, bool, typer.Option(_flag(name), help=help_), False)
        for name, help_ in _SWITCHES.items()
    ]

    @functools.wraps(command)
    def with_reading(**arguments: Any) -> None:
        values = {option.name: arguments.pop(option.name) for option in added}
        given = {name: value for name, value in values.items() if value not in (None, False)}
        for emotion in ("valence", "arousal"):
            if named := re.fullmatch(r"(.+\.py):(\w+)", given.get(emotion, "")):
                given[emotion] = _function_in(Path(named[1]).expanduser(), named[2])
        command(**arguments, reading=given)

    signature = inspect.signature(command)
    parameters = [own for own in signature.parameters.values() if own.name != "reading"] + added
    with_reading.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
    with_reading.__annotations__ = {each.name: each.annotation for each in parameters}
    return with_reading


def _function_in(path: Path, name: str) -> Any:
    module = _loaded(path)
    if not callable(function := getattr(module, name, None)):
        raise ConfigError(f"{path} has no function {name!r}. Check the name after the colon.")
    return function


@functools.cache  # one file may score both emotions, with a model that is slow to load
def _loaded(path: Path) -> Any:
    if not path.is_file():
        raise ConfigError(f"There is no Python file {str(path)!r}. Check the path.")
    spec = spec_from_file_location(f"emograph_scorer_{path.stem}", path)
    assert spec
    assert spec.loader
    module = sys.modules[spec.name] = module_from_spec(spec)
    sys.path.append(str(path.resolve().parent))  # as a script finds the files beside it
    try:
        spec.loader.exec_module(module)
    except Exception as error:
        raise ConfigError(f"{path} failed to load, with {error!r}. Mend it.") from error
    return module


def _flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def _parameter(name: str, kind: Any, option: Any, default: Any) -> inspect.Parameter:
    return inspect.Parameter(
        name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=Annotated[kind, option]
    )
