from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

import emograph
from tests.support.database import unique_name
from tests.support.histories import BUSY, ODD_NAMES, full_log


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


@pytest.fixture(scope="session")
def blog_as_log(blog):
    """The same actions as a log, which is stored with summaries."""
    name = unique_name()
    emograph.save(replace(blog.history, recipe=None), name)
    return SimpleNamespace(**{**vars(blog), "name": name})


@pytest.fixture(scope="session")
def futures(server):
    """A stored forecast with titles and rows without an author, and another of the same past."""
    one = full_log()
    actions = one.actions.iloc[:-6].assign(hidden=np.arange(74) >= 72)
    other = replace(one, actions=actions, about="hiding")
    name, other_name = (stem := unique_name()) + "-base", stem
    emograph.save(one, name)
    emograph.save(other, other_name)
    return SimpleNamespace(name=name, history=one, other_name=other_name, other=other)
