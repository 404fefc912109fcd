from tests.promises.surface import current, pinned


def test_nothing_public_is_gone():
    now = current()
    relaxed = {line.replace(" optional", " required") for line in now}
    assert pinned() - now - relaxed == set()


def test_nothing_is_public_by_accident():
    assert current() - pinned() == set(), "If meant, run: python -m tests.promises.surface"
