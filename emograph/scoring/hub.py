"""A model's files, in a folder or on the Hugging Face hub."""

import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from emograph.errors import ConfigError, FileError
from emograph.extras import require_extra
from emograph.progress import notice

_CONFIG = "config.json"


def require_libraries(option: str) -> None:
    for module in ("onnxruntime", "onnx", "tokenizers", "safetensors", "huggingface_hub"):
        require_extra(module, f"The scorer {option}", "encoder")


class ModelFiles:
    """The hub is asked only for files that are not yet on this machine.

    Attributes:
        folder: Where the files are, or will be once they are fetched.
        on_hub: Whether the model came from the hub.
    """

    def __init__(self, place: str, option: str, revision: str | None = None) -> None:
        """`option` is the scorer's word before the colon, for messages."""
        self._place, self._option, self._revision = place, option, revision
        self.folder = Path(place).expanduser()
        self.on_hub = not self.folder.is_dir()
        if self.on_hub:
            if not place or place.startswith((".", "/", "~")) or ":" in place or "\\" in place:
                raise ConfigError(
                    f"There is no folder {place!r}. After {option}: write a folder that holds a "
                    "model, or a model's name on the Hugging Face hub."
                )
            self.folder = self._download(_CONFIG).parent
            self._revision = self.folder.name

    @property
    def identity(self) -> str:
        """Text that changes whenever the files do."""
        if self.on_hub:
            return f"{self._place}@{self._revision}"
        facts = ((name, (self.folder / name).stat()) for name in self._local_names())
        return repr([(name, each.st_size, each.st_mtime_ns) for name, each in facts])

    def config(self) -> dict[str, Any]:
        return read_json(self.folder / _CONFIG)

    def card(self) -> str:
        """The model's README, or nothing."""
        with suppress(OSError, FileError):
            path = self._download("README.md") if self.on_hub else self.folder / "README.md"
            return path.read_text(encoding="utf-8", errors="replace")
        return ""

    def fetch(self, choose: Callable[[list[str]], list[str]]) -> list[str]:
        """The files that `choose` picks from all names. It picks none if they are not enough."""
        if (chosen := choose(self._local_names())) or not self.on_hub:
            return chosen
        from huggingface_hub import model_info

        with self._explained():
            listed = model_info(self._place, revision=self._revision).siblings or []
        if chosen := choose([entry.rfilename for entry in listed]):
            notice(f"Downloading {self._place} from the Hugging Face hub. This happens once.")
        for name in chosen:
            self._download(name)
        return chosen

    def _local_names(self) -> list[str]:
        paths = [*self.folder.glob("*"), *self.folder.glob("onnx/*")]
        return sorted(path.relative_to(self.folder).as_posix() for path in paths if path.is_file())

    def _download(self, name: str) -> Path:
        from huggingface_hub import hf_hub_download, try_to_load_from_cache

        with self._explained():
            found = try_to_load_from_cache(self._place, name, revision=self._revision)
            if found is not None and not isinstance(found, str):
                raise FileNotFoundError(f"it has no {name}")
            return Path(found or hf_hub_download(self._place, name, revision=self._revision))

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:  # the hub's client lets its HTTP library's errors through
            reason = (str(error).strip().splitlines() or [type(error).__name__])[0].rstrip(".")
            raise FileError(
                f"Cannot download the model {self._place}: {reason}. Check its name and your "
                f"connection. To work offline, run `hf download {self._place} --local-dir FOLDER` "
                f"on a connected machine, copy that folder here, and use {self._option}:FOLDER."
            ) from error


def read_json(path: Path) -> dict[str, Any]:
    try:
        return dict(json.loads(path.read_bytes()))
    except (OSError, ValueError, TypeError) as error:
        reason = error.strerror if isinstance(error, OSError) else "it is no JSON object"
        raise FileError(f"Cannot read {path}: {reason}. Copy the whole model again.") from error


@contextmanager
def loading(folder: Path) -> Iterator[None]:
    """Explain a damaged or unfit model, for which each library has errors of its own."""
    try:
        yield
    except (ConfigError, FileError):
        raise
    except Exception as error:
        raise FileError(
            f"Cannot load the model in {folder}: {error!r:.300}. If its files are damaged, delete "
            "them and fetch them again."
        ) from error
