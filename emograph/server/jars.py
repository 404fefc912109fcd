"""Neo4j's jars: fetched once by a list of checksums, and shared between homes."""

import hashlib
import os
import shutil
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import dataclass
from pathlib import Path

from emograph.errors import DatabaseError
from emograph.files.cache import cache_folder
from emograph.progress import notice, progress
from emograph.server.home import exclusive

LOCK_LIST = Path(__file__).with_name("jars.lock")
GDS_GROUP = "org.neo4j.gds"
ATTEMPTS = 3


@dataclass(frozen=True)
class Jar:
    group: str
    artifact: str
    version: str
    classifier: str
    size: int
    sha256: str

    @classmethod
    def parse(cls, line: str) -> "Jar":
        sha256, size, coordinates = line.split()
        group, artifact, version, classifier = [*coordinates.split(":"), ""][:4]
        return cls(group, artifact, version, classifier, int(size), sha256)

    def __str__(self) -> str:
        return f"{self.group}:{self.artifact}:{self.version}:{self.classifier}".rstrip(":")

    @property
    def place(self) -> Path:
        """Neo4j looks for procedures only in `plugins`. Some artifacts differ only by group."""
        folder = "plugins" if self.group == GDS_GROUP else "lib"
        return Path(folder, f"{str(self).replace(':', '-')}.jar")

    def matches(self, path: Path) -> bool:
        return path.is_file() and checksum(path) == self.sha256


def checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def locked_jars(lock_list: Path = LOCK_LIST) -> list[Jar]:
    lines = lock_list.read_text(encoding="utf-8").splitlines()
    return [Jar.parse(line) for line in lines if not line.startswith("#")]


def fetch(jars: list[Jar]) -> Path:
    """The folder whose `lib` and `plugins` hold these jars. Missing or damaged ones are fetched."""
    edition = hashlib.sha256("".join(jar.sha256 for jar in jars).encode()).hexdigest()[:12]
    folder = cache_folder() / f"jars-{edition}"
    with exclusive(folder, "EMOGRAPH_CACHE"):
        missing = [jar for jar in jars if not jar.matches(folder / jar.place)]
        if missing:
            _download_all(missing, folder)
    return folder


def _download_all(jars: list[Jar], folder: Path) -> None:
    total = sum(jar.size for jar in jars)
    notice(f"Downloading Neo4j and GDS ({total / 2**20:.0f} MiB, GPL-3.0) to {folder}.")
    pool = ThreadPoolExecutor(8)
    try:
        with progress("Downloading", total) as advance:
            downloads = {pool.submit(_download, jar, folder): jar for jar in jars}
            done = 0
            for download in as_completed(downloads):
                download.result()
                done += downloads[download].size
                advance(done)
    finally:
        pool.shutdown(cancel_futures=True)
        shutil.rmtree(folder / "partial", ignore_errors=True)


def _download(jar: Jar, folder: Path) -> None:
    import requests
    from jgo.maven import MavenContext

    mirror = os.environ.get("EMOGRAPH_MAVEN_URL", "").rstrip("/")
    context = MavenContext(
        repo_cache=folder / "partial",
        local_repos=[],
        remote_repos={"mirror": mirror} if mirror else None,
    )
    component = context.project(jar.group, jar.artifact).at_version(jar.version)
    artifact = component.artifact(classifier=jar.classifier)
    for _ in range(ATTEMPTS):
        # jgo writes in place and trusts whatever it finds there, even half a file.
        artifact.cached_path.unlink(missing_ok=True)
        try:
            fetched = artifact.resolve()
        except requests.Timeout:
            reason = "the server did not answer"
            break
        except requests.exceptions.SSLError:
            reason = "the server's certificate is not trusted (REQUESTS_CA_BUNDLE can name yours)"
        except requests.exceptions.ChunkedEncodingError:
            reason = "the download was cut off"
        except requests.RequestException:
            reason = "there is no connection"
        except (RuntimeError, ValueError, IndexError):  # no such file, or a reply jgo cannot parse
            reason = "the server did not deliver it"
        else:
            if jar.matches(fetched):
                (folder / jar.place).parent.mkdir(exist_ok=True)
                fetched.replace(folder / jar.place)
                return
            reason = "what arrived has the wrong checksum"
    raise DatabaseError(
        f"Cannot download {jar} from {'EMOGRAPH_MAVEN_URL' if mirror else 'Maven Central'}: "
        f"{reason}. Check your network or HTTPS_PROXY and try again; finished files are kept. "
        "Or set NEO4J_URI to use a server that you already have."
    )
