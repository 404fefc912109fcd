"""The report on a run or a real log."""

import os
from collections.abc import Callable
from pathlib import Path

from emograph.errors import FileError, RunError
from emograph.files.atomic import require_writable
from emograph.history import History
from emograph.progress import progress
from emograph.report.page import Page, Section, write_page
from emograph.report.sections import overview
from emograph.report.sections.activity import activity_section
from emograph.report.sections.communities import communities_section, user_communities, verdict
from emograph.report.sections.individuals import individuals_section
from emograph.report.sections.inputs import inputs_section
from emograph.report.sections.mood import mood_section
from emograph.report.sections.network import network_section
from emograph.report.sections.rhythm import rhythm_section
from emograph.report.study import Study, Subject


def write_report(
    history: History,
    path: str | os.PathLike[str],
    *,
    name: str | None = None,
    against: History | tuple[str, History] | None = None,
    figures: str | os.PathLike[str] | None = None,
) -> Path:
    """Write every analysis of a history as one HTML file that works offline, and return its path.

    Args:
        name: The page's title, and the history's name in legends. By default the file's stem.
        against: A second history to overlay, alone or as a pair of a name and the history.
        figures: A folder for each figure as PDF and PNG, with its data as CSV.
    """
    if Path(path).suffix.lower() not in (".html", ".htm"):
        raise FileError(f"A report is a web page. End its name in .html, unlike {path}.")
    require_writable(path)
    if figures is not None:
        require_writable(Path(figures, "activity.csv"))
    page = report_page(history, name or Path(path).stem, against)
    write_page(page, path)
    if figures is not None:
        from emograph.report.printed import write_figures  # Matplotlib is slow to import

        write_figures(page.figures(), figures)
    return Path(path).expanduser()


def report_page(
    history: History, name: str, against: History | tuple[str, History] | None = None
) -> Page:
    study = _study(history, name, against)
    parts: list[Callable[[Study], Section]] = [
        activity_section,
        mood_section,
        network_section,
        lambda study: communities_section(study, communities),
        rhythm_section,
        inputs_section,
        *([individuals_section] if history.recipe else []),
        overview.provenance_section,
    ]
    sections = []
    with progress("Writing the report", len(parts) + 1) as advance:
        communities = user_communities(study)
        for done, part in enumerate(parts, 1):
            advance(done)
            sections.append(part(study))
    return Page(
        name,
        sections,
        kind="Report on a real log" if history.kind == "log" else "Report on a simulation",
        summary=overview.summary(study, verdict(communities)),
        headlines=overview.headlines(study),
    )


def _study(history: History, name: str, against: History | tuple[str, History] | None) -> Study:
    study = Study(Subject(history, name))
    if against is not None:
        label, other = against if isinstance(against, tuple) else (f"the {against.kind}", against)
        label = f"{label} (2)" if label == name else label
        overlay = Subject(other, label, compared=True, overlaid=True)
        study = Study(Subject(history, name, compared=True), overlay)
    for subject in study.subjects:
        if subject.history.actions.empty:
            raise RunError(f"{subject.name} has no actions to report on.")
    return study
