"""The report on a run or a real log."""

import os
from collections.abc import Callable
from pathlib import Path

from emograph.emotion_effects import find_effects
from emograph.errors import RunError
from emograph.files.atomic import require_writable
from emograph.history import History
from emograph.inputs import HistoryLike, as_history
from emograph.progress import progress
from emograph.report.page import Page, Section, require_page_path, write_page
from emograph.report.sections import overview
from emograph.report.sections.activity import activity_section
from emograph.report.sections.communities import communities_section, user_communities, verdict
from emograph.report.sections.effects import effects_section, opening_lines
from emograph.report.sections.individuals import individuals_section
from emograph.report.sections.inputs import inputs_section
from emograph.report.sections.mood import mood_section
from emograph.report.sections.network import network_section
from emograph.report.sections.rhythm import rhythm_section
from emograph.report.study import Study, Subject


def write_report(
    history: HistoryLike,
    path: str | os.PathLike[str] = "report.html",
    *,
    name: str | None = None,
    against: HistoryLike | tuple[str, HistoryLike] | None = None,
    figures: str | os.PathLike[str] | None = None,
) -> Path:
    """Write every analysis of a history as one HTML file that works offline.

    Args:
        history: A log, a forum's export, a frame, a history, or a run's name or folder.
        path: The page to write.
        name: The page's title, and the history's name in legends. By default the file's stem.
        against: A second source to overlay, alone or as a tuple of a name and the source. Give
            several files as a list.
        figures: A folder for each figure as PDF and PNG, with its data as CSV.

    Returns:
        The page's path.

    Example:
        ``emograph.write_report("forum.csv", "forum.html", against=("model", "runs/blog"))``
    """
    require_report_paths(path, figures)
    other: History | tuple[str, History] | None = None
    if isinstance(against, tuple) and len(against) == 2:
        other = str(against[0]), as_history(against[1])
    elif against is not None:
        other = as_history(against)
    page = report_page(as_history(history), name or Path(path).stem, other)
    write_page(page, path)
    if figures is not None:
        from emograph.report.printed import write_figures  # Matplotlib is slow to import

        write_figures(page.figures(), figures)
    return Path(path).expanduser()


def require_report_paths(
    path: str | os.PathLike[str], figures: str | os.PathLike[str] | None
) -> None:
    require_page_path(path)
    if figures is not None:
        require_writable(Path(figures, "activity.csv"))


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
    sections, opening = [], []
    with progress("Writing the report", len(parts) + 1) as advance:
        if history.kind == "log" and history.has_valence:
            findings = find_effects(history)
            opening = opening_lines(findings, history)
            sections += [effects_section(findings)] if findings.any_known else []
        communities = user_communities(study)
        for done, part in enumerate(parts, 1):
            advance(done)
            sections.append(part(study))
    return Page(
        name,
        sections,
        kind=f"Report on a {_kind(history)}",
        summary=[*opening, *overview.summary(study, verdict(communities))],
        headlines=overview.headlines(study),
    )


def _kind(history: History) -> str:
    if history.origin is not None:
        return "forecast"
    return "forum's log" if history.kind == "log" else "simulation"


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
