"""What an intervention can see of a running simulation, and what it can do to it."""

from collections.abc import Mapping
from typing import NamedTuple, Protocol

from numpy.typing import ArrayLike

from emograph.arrays import Bools, Floats, Ints


class Actions(NamedTuple):
    """The actions of the current step."""

    user: Ints
    post: Ints
    opens: Bools
    arousal: Floats
    valence: Floats


class Posts(NamedTuple):
    """Open posts, oldest first. Counts are of what was visible when the step began."""

    id: Ints
    age: Ints
    actions: Ints
    charge: Ints


class Site(Protocol):
    """The simulated site during one step, as an intervention's hooks get it.

    Each method's description names the hooks in which it works.
    """

    @property
    def step(self) -> int: ...

    @property
    def just_began(self) -> bool:
        """Whether this is the intervention's first step under the current config."""

    @property
    def people(self) -> Ints:
        """All users but bots."""

    @property
    def newcomers(self) -> Ints:
        """The people who arrived in this step."""

    @property
    def prompted(self) -> Ints:
        """The people who look at the site in this step (`on_fields`, `after_actions`).

        They are the newcomers and those whose delay has run out. Only they update their emotions
        from what they see, and only they can act.
        """

    @property
    def actions(self) -> Actions:
        """What was written in this step (`after_actions`)."""

    def open_posts(self, *, fresh_only: bool = False) -> Posts:
        """The posts of earlier steps that accept comments."""

    def random(self, numbers: ArrayLike, *, draw: int = 0) -> Floats:
        """A uniform value in [0, 1) per number, fixed by seed, step, intervention and `draw`."""

    def user_random(self, users: ArrayLike, *, draw: int = 0, lasting: bool = False) -> Floats:
        """As `random`, but a user gets the same value in a scenario that gives them another id.

        If `lasting`, the value is the same in every step.
        """

    def luck(self, numbers: ArrayLike, *, draw: int = 0) -> Floats:
        """The earlier name of `random`."""

    def user_luck(self, users: ArrayLike, *, draw: int = 0, lasting: bool = False) -> Floats:
        """The earlier name of `user_random`."""

    def add_newcomers(self, count: int) -> None:
        """Let more people arrive (`before_step`)."""

    def shift_emotions(self, users: ArrayLike, arousal: ArrayLike, valence: ArrayLike) -> None:
        """Add to these users' emotions, within their ranges (`before_step`)."""

    def set_parameters(self, users: ArrayLike, parameters: Mapping[str, float]) -> None:
        """Give these users their own parameters, in place of any that this intervention gave.

        They hold until it sets them again or the config changes (`before_step`, `after_actions`).
        Where two interventions set the same parameter, the one later in the config prevails.
        """

    def rank(self, prominence: ArrayLike) -> None:
        """Draw people to the fresh posts by these values, not by their actions (`before_step`)."""

    def shift_fields(self, arousal: ArrayLike, valence: ArrayLike) -> None:
        """Add to the fields that act on each of `prompted` (`on_fields`)."""

    def comment_as_bot(self, bot: int, post: int, arousal: float, valence: float) -> None:
        """Add a comment by this intervention's bot of that number (`after_actions`)."""

    def hide(self, which: Bools, delay: int = 0) -> None:
        """Take down these of `actions` once seen for `delay` steps (`after_actions`)."""

    def mute(self, users: ArrayLike, steps: int) -> None:
        """Keep these users from acting in the next steps (`after_actions`)."""

    def close(self, posts: ArrayLike) -> None:
        """Make this the last step in which these posts accept comments (`after_actions`)."""
