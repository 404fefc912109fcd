"""`python -m emograph.server.relock [POM]` rebuilds the jars.lock beside a pom.xml.

It needs Maven.
"""

import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from emograph.server.jars import LOCK_LIST, Jar, checksum

POM = Path(__file__).with_name("pom.xml")
_LISTED = re.compile(
    r"^\s+([^:\s]+):([^:\s]+):jar:(?:([^:\s]+):)?([^:\s]+):(?:compile|runtime):(.+?\.jar)(?: |$)",
    re.MULTILINE,
)


def lock_list(listing: str) -> str:
    """The text of jars.lock for the output of `mvn dependency:list`."""
    lines = ["# SHA-256, bytes, Maven coordinates. Made by `python -m emograph.server.relock`."]
    for group, artifact, classifier, version, file in sorted(_LISTED.findall(listing)):
        path = Path(file)
        jar = Jar(group, artifact, version, classifier, path.stat().st_size, checksum(path))
        lines.append(f"{jar.sha256} {jar.size:>8} {jar}")
    return "\n".join(lines) + "\n"


def main(pom: Path = POM) -> None:
    maven = shutil.which("mvn") or sys.exit("Rebuilding the lock list needs `mvn` on the PATH.")
    with tempfile.TemporaryDirectory() as scratch:
        listing = Path(scratch, "jars.txt")
        command = [maven, "--batch-mode", "--quiet", "--strict-checksums", "--file", str(pom)]
        options = ["-DincludeScope=runtime", "-DoutputAbsoluteArtifactFilename=true"]
        subprocess.run(
            [*command, "dependency:list", *options, f"-DoutputFile={listing}"], check=True
        )
        text = lock_list(listing.read_text("utf-8"))
        pom.with_name(LOCK_LIST.name).write_text(text, "utf-8", newline="\n")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:2]))
