"""The pages of a forecast and of a what-if."""
