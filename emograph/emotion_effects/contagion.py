"""How much of a comment's valence carries into someone else's reply.

A linear mixed model of each comment's valence, with random intercepts for the thread and for the
writer within the thread. It is conditional on the opening post. Leaving that out would credit
contagion with what the opening post reveals of the thread's tone (Wooldridge's initial conditions).
"""

import numpy as np

from emograph.analysis.estimate import Estimate
from emograph.arrays import Floats, Ints, Records
from emograph.emotion_effects.likelihood import Fit, maximise, regress
from emograph.emotion_effects.replies import to_comments
from emograph.emotion_effects.threads import Threads, starts_run
from emograph.emotion_effects.timing import Timing


def scored_pairs(threads: Threads) -> Ints:
    """The entries that answer someone else's comment, where both have a valence."""
    replies = to_comments(threads)
    return np.compress(threads.known[replies] & threads.known[threads.answered[replies]], replies)


def plain_contagion(threads: Threads) -> Estimate:
    replies = scored_pairs(threads)
    answered = threads.valence[threads.answered[replies]]
    return regress(threads.valence[replies], [answered], threads.thread[replies])


def contagion(threads: Threads, timing: Timing | None) -> Estimate:
    """With `timing`, add what carries over from the comments that were probably answered."""
    valence, habit, opening = threads.valence, threads.habit, threads.opening
    is_pair = np.zeros(len(threads))
    is_pair[scored_pairs(threads)] = 1
    to_opening = threads.answered == opening
    by_opener = threads.user == threads.user[opening]
    carried = [is_pair * valence[threads.answered]]
    controls = [
        np.ones(len(threads)),
        is_pair,
        is_pair * habit[threads.answered],
        habit,
        _mean_before(threads, habit),
        np.log1p(np.arange(len(threads)) - opening),
        valence[opening],
        habit[opening],
        *(flag * values for flag in (to_opening, by_opener) for values in (1, valence[opening])),
        by_opener * habit,
    ]
    if timing is not None:
        carried.append(timing.likely_answered(valence))
        answers = timing.likely_answered(np.ones(len(threads)))
        controls += [answers, answers * valence[opening]]
    rows = np.flatnonzero(threads.known & ~threads.opens)
    rows = rows[np.argsort(threads.writer_in_thread[rows], kind="stable")]
    columns = np.array([column[rows] for column in carried + controls], dtype=np.float64)
    fit = _mixed_model(valence[rows], columns, threads.thread[rows], threads.writer_in_thread[rows])
    return fit.sum_of(*range(len(carried)))


def _mean_before(threads: Threads, values: Floats) -> Floats:
    before = np.cumsum(values) - values
    return (before - before[threads.opening]) / (np.arange(len(threads)) - threads.opening + 2)


def _mixed_model(outcome: Floats, columns: Floats, group: Ints, cell: Ints) -> Fit:
    """A regression with random intercepts for groups and for the cells nested in them."""
    group_starts, cell_starts = np.flatnonzero(starts_run(group)), np.flatnonzero(starts_run(cell))
    cell = np.cumsum(starts_run(cell)) - 1
    group_of_cell = np.cumsum(starts_run(group[cell_starts])) - 1
    size = np.bincount(cell)

    def per_group(values: Records) -> Records:
        return np.bincount(group_of_cell, values)

    def model(values: Floats) -> tuple[float, Floats]:
        noise, of_cells, of_groups = np.exp(values[-3:])  # the last two as multiples of the first
        misses = outcome - values[:-3] @ columns
        cell_sum, damping = np.bincount(cell, misses), 1 / (1 + of_cells * size)
        weight = per_group(damping * size)
        gain = of_groups / (1 + of_groups * weight)
        group_effect = (gain * per_group(damping * cell_sum))[group_of_cell]
        left = damping * (cell_sum - size * group_effect)
        residual = misses - (group_effect + of_cells * left)[cell]
        squares = np.add.reduceat(misses * residual, group_starts) / noise
        log_volume = np.log1p(of_cells * size).sum() + np.log1p(of_groups * weight).sum()
        cell_weight = size * damping * (1 - gain[group_of_cell] * size * damping)
        scores = [
            np.add.reduceat(columns * residual, group_starts, axis=1) / noise,
            (squares - per_group(size)) / 2,
            of_cells * per_group(left**2 / noise - cell_weight) / 2,
            (of_groups * per_group(left) ** 2 / noise - gain * weight) / 2,
        ]
        return -(len(outcome) * np.log(noise) + log_volume + squares.sum()) / 2, np.vstack(scores)

    slopes = np.linalg.lstsq(columns @ columns.T, columns @ outcome, rcond=1e-9)[0]
    return maximise(model, np.append(slopes, np.log([0.7, 0.1, 0.1])))
