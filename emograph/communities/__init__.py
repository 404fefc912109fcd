"""Communities of a history: graphs, methods, shuffles and lineages. No database is involved."""

from emograph.communities.find import find_communities
from emograph.communities.options import Options
from emograph.communities.results import Analysis, Spectrum

__all__ = ["Analysis", "Options", "Spectrum", "find_communities"]
