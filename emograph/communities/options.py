"""What an analysis is asked to do, checked before any work starts."""

from typing import Any, Literal, Self, get_args

from pydantic import Field, ValidationError

from emograph.durations import describe_steps, to_steps
from emograph.errors import ConfigError, suggestion
from emograph.settings import Settings, explain

Method = Literal["louvain", "leiden", "spectral", "likelihood", "embedding"]
On = Literal["users", "posts", "bipartite"]
Commons = Literal["product", "min", "binary"]

MODULARITY_METHODS = ("louvain", "leiden")
SHUFFLES_PER_SLICE = 3  # shuffles take most of the time, and slices multiply them


class Options(Settings):
    """The arguments of `find_communities`, with durations in steps."""

    method: Method
    on: On
    commons: Commons = "product"
    min_degree: int = Field(default=1, ge=0, le=10**9)
    min_strength: int = Field(default=1, ge=0, le=10**9)
    window: int | None = Field(default=None, ge=1)
    stride: int | None = Field(default=None, ge=1)
    cumulative: bool = False
    groups: int | None = Field(default=None, ge=1, le=100)
    shuffles: int = Field(default=5, ge=0, le=1000)
    seed: int = Field(default=0, ge=0, lt=2**63)

    @classmethod
    def of(cls, **given: Any) -> Self:
        """Options from a user's arguments. None stands for the default."""
        values = {key: value for key, value in given.items() if value is not None}
        values.setdefault("on", _usual_graph(values.get("method")))
        for key, choices in (("method", Method), ("on", On), ("commons", Commons)):
            if key in values and values[key] not in get_args(choices):
                advice = suggestion(str(values[key]), get_args(choices))
                raise ConfigError(f"{values[key]!r} is not a choice for --{key}. {advice}")
        if "window" in values:
            values["stride"] = to_steps(values.get("stride", values["window"]))
            values["window"] = to_steps(values["window"])
            values.setdefault("shuffles", SHUFFLES_PER_SLICE)
        elif "stride" in values or values.get("cumulative"):
            raise ConfigError("--stride and --cumulative need slices. Add a --window, such as 2d.")
        try:
            options = cls(**values)
        except ValidationError as error:
            raise ConfigError(explain(error)) from None
        if options.groups and options.method in MODULARITY_METHODS:
            raise ConfigError(
                f"{options.method.title()} finds the number of communities itself. "
                "Leave out --groups, or choose --method spectral or likelihood."
            )
        if options.on == "bipartite" and options.commons != "product":
            raise ConfigError("--commons weighs a projection. Add --on users or --on posts.")
        return options

    @property
    def label(self) -> str:
        """A name that differs between options that may give different communities.

        >>> Options.of(method="louvain", window="48h", stride="1d").label
        'louvain-bipartite-2d-stride1d'
        """
        words = [
            self.method,
            self.on,
            self.commons != "product" and self.commons,
            self.window and describe_steps(self.window),
            self.stride != self.window and f"stride{describe_steps(self.stride or 0)}",
            self.cumulative and "cumulative",
            self.min_degree > 1 and f"degree{self.min_degree}",
            self.min_strength > 1 and f"strength{self.min_strength}",
            self.groups and f"groups{self.groups}",
            self.seed and f"seed{self.seed}",
        ]
        return "-".join(str(word) for word in words if word)


def _usual_graph(method: object) -> On:
    # Louvain and Leiden must form a projection, which has tens of times the links.
    return "bipartite" if method in MODULARITY_METHODS else "users"
