from types import SimpleNamespace

import pytest

import emograph
from tests.support.database import unique_name
from tests.support.histories import BUSY, ODD_NAMES


@pytest.fixture(scope="session")
def blog(server):
    """A stored run with an awkward name, and its communities in slices, of users and as a whole."""
    name = f"{unique_name()} {' '.join(ODD_NAMES)}"
    history = emograph.run(BUSY, steps=400, seed=5, name=name, engine="memory")
    users, posts = history.users["name"], history.posts["name"]
    actions = history.actions.assign(
        polarity=history.polarity,
        user_name=history.actions["user"].map(users),
        post_name=history.actions["post"].map(posts),
    )
    return SimpleNamespace(
        name=name,
        history=history,
        actions=actions,
        sliced=emograph.find_communities(name, window=100, stride=40, shuffles=0),
        of_users=emograph.find_communities(name, on="users", shuffles=0),
        whole=emograph.find_communities(name, on="bipartite", shuffles=0),
    )
