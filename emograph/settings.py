"""The base of every part of a config: frozen, validated, and strict about unknown keys."""

import reprlib
from typing import Any

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator

from emograph.errors import suggestion


class Settings(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _refuse_strays(cls, values: Any) -> Any:
        if not isinstance(values, dict) or cls.model_config["extra"] == "allow":
            return values
        for key, value in values.items():
            if key not in cls.model_fields:
                raise ValueError(f"unknown key {key!r}. {suggestion(str(key), cls.model_fields)}")
            # Pydantic would read true as the number 1.
            if isinstance(value, bool) and cls.model_fields[key].annotation in (int, float):
                raise ValueError(f"{key!r} must be a number, not {str(value).lower()}")
        return values


def explain(error: ValidationError) -> str:
    """Pydantic's complaints as sentences that name the key and the value."""
    sentences = []
    for problem in error.errors()[:5]:
        place = ".".join(map(str, problem["loc"]))
        if problem["type"] == "value_error":
            reason = str(problem["ctx"]["error"])
        elif problem["type"] == "missing":
            reason = "a value is required"
        elif problem["type"] == "union_tag_invalid":
            kinds = problem["ctx"]["expected_tags"].replace("'", "").split(", ")
            reason = f"unknown kind {problem['ctx']['tag']!r}. "
            reason += suggestion(problem["ctx"]["tag"], kinds)
        elif problem["type"] in ("model_attributes_type", "union_tag_not_found"):
            reason = f"must be a table with a kind, not {reprlib.repr(problem['input'])}"
        else:
            reason = (
                f"{problem['msg'].removeprefix('Input ')}, not {reprlib.repr(problem['input'])}"
            )
        sentences.append(f"{place}: {reason}" if place else reason[0].upper() + reason[1:])
    return " ".join(text if text.endswith((".", "?")) else f"{text}." for text in sentences)
