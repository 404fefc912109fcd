"""The config's keys in words, for the command line and the docs."""

from typing import Any, Literal, cast, get_args, get_origin

from pydantic.fields import FieldInfo

from emograph.config.parameters import GRIDS, Config


def describe_keys() -> list[dict[str, str]]:
    """A row for each key: its symbol in the paper, default, range, origin and meaning.

    >>> describe_keys()[0]["range"]
    '0 to 1'
    """
    defaults = Config().to_dict()
    rows = []
    for key, field in Config.model_fields.items():
        labels = cast(dict[str, str], field.json_schema_extra)
        rows.append(
            {
                "key": key,
                "symbol": labels["symbol"],
                "default": _in_words(defaults[key]),
                "range": _range(key, field),
                "origin": labels["origin"],
                "meaning": field.description or "",
            }
        )
    return rows


def _in_words(value: Any) -> str:
    if isinstance(value, dict):
        entries = (f"{key} {_in_words(entry)}" for key, entry in value.items() if key != "kind")
        return f"{value['kind']}: {', '.join(entries)}"
    return f"{value:g}" if isinstance(value, float) else "none" if value in ("", []) else str(value)


def _range(key: str, field: FieldInfo) -> str:
    if key in GRIDS:
        return f"{GRIDS[key].low:,} to {GRIDS[key].high:,}"
    if get_origin(field.annotation) is Literal:
        return " or ".join(get_args(field.annotation))
    ends = [
        getattr(rule, end) for end in ("ge", "le") for rule in field.metadata if hasattr(rule, end)
    ]
    return " to ".join(f"{end:,}" for end in ends)
