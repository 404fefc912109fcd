import pytest
from hypothesis import given
from hypothesis import strategies as st

from emograph.durations import LAST_STEP, describe_steps, to_steps
from emograph.errors import ConfigError


@given(st.integers(0, LAST_STEP))
def test_a_description_is_read_back(steps):
    assert to_steps(describe_steps(steps)) == to_steps(steps) == steps


@pytest.mark.parametrize(
    ("text", "steps"), [("36h", 432), (" 2 Weeks ", 4032), ("1.5d", 432), ("10min", 2), ("0", 0)]
)
def test_spellings(text, steps):
    assert to_steps(text) == steps


@pytest.mark.parametrize("text", ["", "-1", "2m", "1,5d", "1e3", "7min", "1.5", "99999999w", True])
def test_what_is_unclear_is_refused(text):
    with pytest.raises(ConfigError, match=repr(text)):
        to_steps(text)
