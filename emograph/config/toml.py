"""Configs as TOML files, shipped presets and ``KEY=VALUE`` settings."""

import codecs
import tomllib
from collections.abc import Iterable
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias

import tomli_w

from emograph.config.parameters import Config
from emograph.errors import ConfigError
from emograph.progress import warn

ConfigLike: TypeAlias = Config | str | PathLike[str] | None

PRESETS = Path(__file__).parent / "presets"
LARGEST_FILE = 100 * 2**20
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def preset_names() -> list[str]:
    return ["paper", *sorted(path.stem for path in PRESETS.glob("*.toml"))]


def load_config(source: ConfigLike = None) -> Config:
    """Read a config from a TOML file, or take a preset.

    Args:
        source: A path, a preset's name or a `Config`; by default the preset ``paper``.

    Returns:
        The config. Keys that a file leaves out come from ``paper``, or from ``paper-v1`` if the
        file says ``format = 1``.

    >>> load_config("paper-v1").redraw
    'every_step'
    """
    if isinstance(source, Config):
        return source
    path = Path("paper" if source is None else source).expanduser()
    if source is None or (str(source) in preset_names() and not path.is_file()):
        if path.name == "paper":
            return Config()
        path = PRESETS / f"{source}.toml"
    try:
        values = tomllib.loads(_read_text(path))
        config = Config.from_dict(values)
    except tomllib.TOMLDecodeError as error:
        raise ConfigError(f"{path} is not valid TOML: {error}.") from None
    except RecursionError:
        raise ConfigError(f"{path} is not valid TOML: its brackets nest too deeply.") from None
    except ConfigError as error:
        raise ConfigError(f"{path}: {error}") from None
    if not values:
        warn(f"{path} sets nothing, so it gives the paper preset.")
    elif "format" not in values:
        warn(
            f"{path} has no `format`, so what it leaves out comes from the refitted paper preset. "
            "Begin it with `format = 2` for that, or with `format = 1` for the earlier values."
        )
    return config


def _read_text(path: Path) -> str:
    try:
        with path.open("rb") as file:
            content = file.read(LARGEST_FILE + 1)
    except OSError as error:
        raise ConfigError(
            f"{error.strerror}. Name a TOML file or a preset: {', '.join(preset_names())}."
        ) from None
    if len(content) > LARGEST_FILE:
        raise ConfigError(f"A config may hold {LARGEST_FILE // 2**20} MiB at most.")
    marked = (name for mark, name in _BYTE_ORDER_MARKS.items() if content.startswith(mark))
    try:
        text = content.decode(next(marked, "utf-8-sig"))
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise ConfigError(f"Line {line} is not UTF-8 text. Save the file as UTF-8.") from None
    return text.replace("\r\n", "\n").replace("\r", "\n")


def config_to_toml(config: Config) -> str:
    """Write a whole config as TOML, each key under a comment that gives its meaning.

    Args:
        config: The config to write.

    Returns:
        Text that `load_config` reads back from a file.

    >>> config_to_toml(Config()).splitlines()[0]
    'format = 2'
    """
    values = config.to_dict()
    plain = [tomli_w.dumps({"format": values.pop("format")})]
    tables = []  # TOML wants them after all plain keys
    for key, value in values.items():
        if value in ("", []):
            continue
        comment = f"# {Config.model_fields[key].description}\n"
        if isinstance(value, dict):
            tables.append(f"\n{comment}[{key}]\n{_entries(value)}")
        elif isinstance(value, list):
            tables.extend(f"\n[[{key}]]\n{_entries(entry)}" for entry in value)
        else:
            plain.append(comment + tomli_w.dumps({key: value}))
    return "".join(plain + tables)


def _entries(table: dict[str, Any]) -> str:
    kind_first = {"kind": table["kind"], **table}
    return "".join(f"{key} = {_inline(value)}\n" for key, value in kind_first.items())


def _inline(value: Any) -> str:
    """One TOML value, with long lists in rows where tomli-w would take a line for each entry."""
    if isinstance(value, dict):
        pairs = (f"{_inline(key)} = {_inline(entry)}" for key, entry in value.items())
        return "{ " + ", ".join(pairs) + " }"
    if isinstance(value, list):
        width = 24 if all(isinstance(entry, int) for entry in value) else 6
        rows = (value[first : first + width] for first in range(0, len(value), width))
        return "[" + ",\n    ".join(", ".join(map(_inline, row)) for row in rows) + "]"
    return tomli_w.dumps({"x": value}).removeprefix("x = ").rstrip("\n")


def parse_settings(settings: Iterable[str]) -> dict[str, Any]:
    """Read settings as they are written after ``--set``.

    Args:
        settings: Texts of the form ``KEY=VALUE``. A value is TOML, or else plain text.

    Returns:
        Changes for `Config.changed`.

    >>> parse_settings(["attention=0.3", "arrivals.kind=constant"])
    {'attention': 0.3, 'arrivals.kind': 'constant'}
    """
    changes = {}
    for setting in settings:
        key, equals, text = (part.strip() for part in setting.partition("="))
        if not (key and equals):
            raise ConfigError(f"{setting!r} is not of the form KEY=VALUE, such as attention=0.3.")
        try:
            changes[key] = tomllib.loads(f"value = {text}")["value"]
        except (tomllib.TOMLDecodeError, RecursionError):
            changes[key] = text
    return changes
