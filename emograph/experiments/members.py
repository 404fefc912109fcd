"""The members of an ensemble: what each run is made from, and how to make it again."""

import hashlib
import json
import os
import re
import shlex
import subprocess
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from numbers import Integral
from pathlib import Path
from typing import Any

from emograph.config import Config, ConfigLike, Recipe, config_to_toml, load_config
from emograph.errors import ConfigError
from emograph.experiments.cache import experiments_folder
from emograph.files.atomic import write_text
from emograph.history import History

MOST_RUNS = 10_000_000


@dataclass(frozen=True, eq=False)
class Scenario:
    """A named config, shared by the members that start from it."""

    name: str
    config: Config

    @classmethod
    def load(cls, source: ConfigLike, unnamed: str) -> "Scenario":
        """The scenario takes the name of its file or preset, if it has one."""
        if isinstance(source, Config):
            return cls(unnamed, source)
        return cls("paper" if source is None else Path(source).stem, load_config(source))

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(json.dumps(self.config.to_dict()).encode()).hexdigest()

    @cached_property
    def has_own_code(self) -> bool:
        """Whether it uses an intervention whose class is not one of emograph's."""
        modules = (type(entry).__module__ for entry in self.config.interventions)
        return not all(module.startswith("emograph.") for module in modules)

    @cached_property
    def plain_name(self) -> str:
        """The name as it is safe in a file name, a run name and a shell."""
        return re.sub(r"[^A-Za-z0-9]+", "-", self.name)[:40].strip("-") or "config"

    @cached_property
    def saved_copy(self) -> Path:
        """A file of the config that stays as it is when the user edits the original."""
        path = experiments_folder() / "configs" / f"{self.plain_name}-{self.digest[:12]}.toml"
        write_text(path, config_to_toml(self.config))
        return path


@dataclass(frozen=True, slots=True)
class Member:
    """One run: a scenario with some values changed, a seed and a length."""

    scenario: Scenario
    seed: int
    steps: int
    changes: Mapping[str, Any] = field(default_factory=dict)

    @property
    def config(self) -> Config:
        return self.scenario.config.changed(self.changes) if self.changes else self.scenario.config

    @property
    def identity(self) -> str:
        """Text that differs between any two members whose actions may differ."""
        return json.dumps([self.scenario.digest, self.changes, self.seed, self.steps])

    def simulate(self) -> History:
        from emograph.model import simulate  # a process that only hands out runs needs no Numba

        return simulate(self.config, steps=self.steps, seed=self.seed, quiet=True)

    def command(self) -> str | None:
        """The command that makes this run in Neo4j; None if it needs the user's own classes."""
        if self.scenario.has_own_code:
            return None
        tag = hashlib.sha256(self.identity.encode()).hexdigest()[:6]
        words = ["emograph", "run", str(self.scenario.saved_copy)]
        for key, value in self.changes.items():
            words += ["--set", f"{key}={value if isinstance(value, str) else json.dumps(value)}"]
        words += ["--seed", str(self.seed), "--steps", str(self.steps), "--engine", "memory"]
        words += ["--name", f"{self.scenario.plain_name}-{self.seed}-{tag}"]
        return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)


def require_count(name: str, count: Any, at_least: int) -> int:
    if isinstance(count, bool) or not isinstance(count, Integral) or count < at_least:
        raise ConfigError(f"{name} must be a whole number of at least {at_least}, not {count!r}.")
    return int(count)


def require_size(runs: int) -> None:
    if runs > MOST_RUNS:
        raise ConfigError(
            f"That makes {runs:,} runs, and an experiment holds {MOST_RUNS:,} at most. "
            "Take fewer seeds or points."
        )


def seed_range(first: int, count: int) -> range:
    """`count` valid seeds from `first` on."""
    start = Recipe(Config(), first).seed
    Recipe(Config(), start + count - 1)
    return range(start, start + count)
