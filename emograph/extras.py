"""The libraries of the optional extras."""

from importlib.util import find_spec

from emograph.errors import ConfigError


def require_extra(module: str, purpose: str, extra: str = "experiments") -> None:
    if find_spec(module) is None:
        raise ConfigError(
            f"{purpose} needs the package {module}, which comes with the {extra} extra. "
            f'Install it from emograph\'s folder with: pip install ".[{extra}]"'
        )
