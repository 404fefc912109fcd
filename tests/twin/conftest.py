import pytest

import emograph


@pytest.fixture(scope="session")
def forum():
    return emograph.sample_forum(4000, days=60, contagion=0.2, negative_replies=1.6).history


@pytest.fixture(scope="session")
def twin(forum):
    return emograph.Twin.fit(forum)
