"""What are the habits behind it?"""

from emograph.durations import STEPS_PER_DAY, STEPS_PER_HOUR
from emograph.inference.direct import Inference, infer
from emograph.report.colours import POSTS, USERS
from emograph.report.figure import Axis, Figure, Mark, Panel, Rule
from emograph.report.page import Block, Note, Section
from emograph.report.study import Study, Subject


def inputs_section(study: Study) -> Section:
    inferred = {subject: infer(subject.history) for subject in study.subjects}
    own = inferred[study.main]
    per_day = own.arrivals.rate * STEPS_PER_DAY
    intro = (
        "The model takes a site's habits as its inputs, and the paper reads them straight off a "
        f"log. Here {per_day:,.{int(per_day < 10)}f} new users came per day"
    )
    if own.arrivals.daily:
        intro += (
            f", with a daily swing of {own.arrivals.daily:.0%} that peaks near "
            f"{round(own.arrivals.peak_hour) % 24:02}:00 UTC"
        )
    panels = [
        _waits(inferred, "delays", "Delay between a user's actions", USERS),
        _waits(inferred, "lifetimes", "Lifetime of a post", POSTS),
        _posting(inferred),
        _old_posts(inferred),
    ]
    caption = (
        "Delays and lifetimes allow for waits that the end of the history cuts short; those within "
        "one step are not drawn. The posting chance is the share that a user opened of the posts "
        "on which they acted. Late comments are the share of a post's actions that come after a "
        "given age, averaged over posts."
    )
    if study.history.kind == "simulation":
        caption += " These are outcomes of the run, and differ from what its config put in."
    drawn = [panel for panel in panels if panel]
    blocks: list[Block] = [f"{intro}.", Figure("inputs", "Inferred inputs", caption, drawn)]
    if len(drawn) < len(panels):
        blocks.append(Note("There is too little data for some of the four inputs."))
    if not own.marks_openings:
        blocks.append(
            Note("This log does not say who opened a post, so its first action stands in for that.")
        )
    return Section("What are the habits behind it?", blocks, "Habits")


def _waits(inferred: dict[Subject, Inference], key: str, title: str, colour: str) -> Panel | None:
    marks = []
    for subject, inference in inferred.items():
        bins = getattr(inference, key).bins.query("steps > 0")
        if bins.empty and not subject.overlaid:
            return None
        marks.append(subject.points(bins["steps"] / STEPS_PER_HOUR, bins["density"], colour))
    return Panel(
        Axis("Hours", log=True), Axis("Probability per step", log=True), marks, title=title
    )


def _posting(inferred: dict[Subject, Inference]) -> Panel:
    marks = []
    for subject, inference in inferred.items():
        seen = inference.posting.query("observed > 0")
        marks.append(subject.points(seen["g"], seen["observed"], USERS))
    chance = Axis("Chance g of opening a post", limits=(-0.04, 1.04))
    return Panel(chance, Axis("Share of users", log=True), marks, title="Posting chance")


def _old_posts(inferred: dict[Subject, Inference]) -> Panel | None:
    marks: list[Mark] = []
    for subject, inference in inferred.items():
        rates = inference.old_post_rates.dropna()
        rates = rates[rates["fresh_steps"] < inference.steps]
        if rates.empty and not subject.overlaid:
            return None
        days = rates["fresh_steps"] / STEPS_PER_DAY
        marks.append(subject.points(days, rates["old_post_rate"], POSTS))
    marks.append(Rule("The paper's T₀", x=2))
    axes = Axis("Age T₀ (days)", log=True), Axis("Share μ of actions", percent=True)
    return Panel(*axes, marks, title="Late comments")
