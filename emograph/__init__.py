"""Simulate how emotion spreads through online discussions, and find their communities.

>>> import emograph
>>> history = emograph.simulate(steps="1d", seed=1)
>>> list(history.actions.columns)
['step', 'at', 'user', 'post', 'kind', 'arousal', 'valence', 'hidden']
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
