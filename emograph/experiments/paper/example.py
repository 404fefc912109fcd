"""One seed's runs, from which the page draws the paper's figures."""

from emograph.analysis.series import activity_series, comment_series
from emograph.communities.branches import find_branches
from emograph.config import Config
from emograph.experiments.paper import measures
from emograph.model import simulate
from emograph.report.replication.figures import Example

_FOUR_WEEKS = 2 * measures.USER_NETWORK


def example_run(config: Config, seed: int) -> Example | None:
    """None if either run ran away."""
    driven, steady = (
        simulate(each, steps=_FOUR_WEEKS, seed=seed, quiet=True)
        for each in (config, config.changed(measures.CONSTANT_ARRIVALS))
    )
    if "runaway" in (driven.status, steady.status):
        return None
    posts = measures.post_graph(driven)
    opened = driven.actions.groupby("post")["step"].min()
    return Example(
        seed=seed,
        series=activity_series(driven).iloc[1:],
        network=measures.through(driven, measures.USER_NETWORK),
        groups=measures.group_of_users(measures.user_communities(driven, measures.USER_GROUPS)),
        users=find_branches(measures.user_graph(driven)),
        posts=find_branches(posts),
        posts_opened=opened.to_numpy()[posts.rows],
        constant_series=comment_series(steady).iloc[1:],
        constant_users=find_branches(measures.constant_graph(steady)),
    )
