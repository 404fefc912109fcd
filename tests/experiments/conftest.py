import pytest


@pytest.fixture
def own_cache(tmp_path, monkeypatch):
    """A cache that holds no run yet."""
    monkeypatch.setenv("EMOGRAPH_CACHE", str(tmp_path / "home"))
    return tmp_path / "home"
