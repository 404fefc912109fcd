import pytest


@pytest.fixture(autouse=True)
def own_cache(tmp_path, monkeypatch):
    """A cache that holds no score yet."""
    monkeypatch.setenv("EMOGRAPH_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"
