"""What the stepper asks of a network. One answers with Cypher, the other with arrays."""

from typing import NamedTuple, Protocol

from emograph.arrays import Bools, Floats, Ints

# Recorded emotions are multiples of 1/SCALE. Sums are then whole numbers, in any order the same.
SCALE = 2**16


class Window(NamedTuple):
    """The active posts of one step: those with a visible action in the two steps before it.

    `terms` has a row of six integers for each: A, A·V, n, n·V, N⁺ and N⁻, where the total arousal
    A and the mean valence V are in units of 1/SCALE.
    """

    posts: Ints
    terms: Ints


class StepRecord(NamedTuple):
    """All that one step adds to the network. Ids count up from 0 without gaps."""

    step: int
    first_action: int  # the number of actions before this step
    user: Ints  # this and the next six have one entry per action, in order
    post: Ints
    opens: Bools
    arousal: Floats
    valence: Floats
    polarity: Ints
    hidden: Bools
    new_users: Ints  # each has an action in this step
    new_user_is_bot: Bools
    new_posts: Ints
    new_post_expires: Ints  # the last step in which each is open
    closed_posts: Ints  # earlier posts that moderation closed: they now expire with this step


class Network(Protocol):
    """The weighted links between users and posts.

    In each step from 1 on the stepper calls `exposed`, then `sums` with the same window, then
    `record`. Step 0 is only recorded. Arrays that pass either way may be overwritten later.
    """

    def exposed(self, window: Window) -> Ints:
        """Every user with a link to an active post, once, in any order."""

    def sums(self, window: Window, users: Ints) -> Ints:
        """A row for each user: the window's terms, weighted by that user's links and added up.

        A user who has no link to an active post, or is not recorded yet, has a row of zeros.
        """

    def record(self, step: StepRecord) -> None:
        """Keep a step, whole or not at all."""
