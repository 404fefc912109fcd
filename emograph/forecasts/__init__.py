"""Questions about a real forum's future, answered with its twin."""
