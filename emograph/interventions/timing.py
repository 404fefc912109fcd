"""Finding interventions that lie outside a run, and so would silently do nothing."""

from collections.abc import Iterable, Sequence

from emograph.durations import describe_steps
from emograph.errors import ConfigError
from emograph.interventions.base import Intervention


def outside_run(interventions: Iterable[Intervention], last_step: int) -> list[str]:
    """A message for each intervention that acts in no step of a run.

    Args:
        interventions: Those of the run's config.
        last_step: The run's last step.

    Returns:
        Whole sentences, to show as warnings or to refuse the run with.

    >>> from emograph.interventions import Shock
    >>> outside_run([Shock(start="2d")], 288)[0].split(". ")[0]
    "The intervention 'shock' does nothing: it starts at step 576 (2d), and the run ends at \
step 288 (1d)"
    """
    messages = []
    for each in interventions:
        if each.last_step < each.first_step:
            messages.append(f"{_idle(each)} it ends at step 0, and nothing acts before step 1.")
        elif each.first_step > last_step:
            messages.append(
                f"{_idle(each)} it starts at {_step(each.first_step)}, and the run ends at "
                f"{_step(last_step)}. Give it an earlier start, or make the run longer."
            )
    return messages


def check_not_over(after: Iterable[Intervention], before: Sequence[Intervention], at: int) -> None:
    """Refuse an intervention that is added or changed after step `at`, and is over by then."""
    for each in after:
        # Moving the end into the past is the way to stop one.
        known = any(old.model_copy(update={"end": each.end}) == each for old in before)
        if each.last_step <= at and not known:
            raise ConfigError(
                f"{_idle(each)} it is over after {_step(each.last_step)}, and changes take effect "
                f"after {_step(at)}. Its start and end count from the start of the run, so use "
                f"start={at + 1} or later."
            )


def _idle(intervention: Intervention) -> str:
    return f"The intervention {intervention.kind!r} does nothing:"


def _step(step: int) -> str:
    return f"step {step} ({describe_steps(step)})"
