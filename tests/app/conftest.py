from dataclasses import replace

import pytest

import emograph
from emograph.app.server import running_app
from emograph.sample import sample_forum
from tests.app.client import MARKUP, Client
from tests.support.database import unique_name


@pytest.fixture(scope="package")
def app(server):
    with running_app(server, port=0) as running:
        yield running


@pytest.fixture(scope="package")
def client(app):
    return Client(app.url("/simulate"), app)


@pytest.fixture(scope="session")
def history():
    """A made-up forum whose busiest user and thread have markup for a name."""
    made = sample_forum(1500, days=28, seed=1).history
    users, posts = made.users.copy(), made.posts.copy()
    users.loc[made.actions["user"].mode()[0], "name"] = f"user {MARKUP}"
    posts.loc[made.actions["post"].mode()[0], "title"] = f"thread {MARKUP}"
    return replace(made, users=users, posts=posts)


@pytest.fixture(scope="session")
def forum(server, history):
    """The name of that forum's run, which has communities for the whole and for each week."""
    name = f"{unique_name()} {MARKUP}"
    emograph.save(history, name)
    emograph.find_communities(name, name="whole", shuffles=0)
    emograph.find_communities(name, name="weeks", window="1w", shuffles=0)
    return name
