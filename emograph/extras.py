"""The libraries of the optional ``experiments`` extra."""

from importlib.util import find_spec

from emograph.errors import ConfigError


def require_extra(module: str, purpose: str) -> None:
    if find_spec(module) is None:
        raise ConfigError(
            f"{purpose} needs the package {module}, which comes with the experiments extra. "
            'Install it with: pip install "emograph[experiments]"'
        )
