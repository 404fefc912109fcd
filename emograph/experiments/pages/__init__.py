"""The figures and pages of experiments."""
