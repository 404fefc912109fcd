import pytest


@pytest.fixture
def own_home(tmp_path, monkeypatch):
    """A home in which no run has been kept yet."""
    monkeypatch.setenv("EMOGRAPH_HOME", str(tmp_path / "home"))
    return tmp_path / "home"
