"""A made-up forum, to try emograph on and to test its estimators against known effects."""

from emograph.sample.forum import SampleForum, sample_forum
from emograph.sample.settings import Future, Hiding

__all__ = ["Future", "Hiding", "SampleForum", "sample_forum"]
