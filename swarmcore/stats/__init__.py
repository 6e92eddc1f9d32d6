"""Pure functions from results to records. Each takes a mapping from a level or label to its values."""

from swarmcore.stats.means import anom
from swarmcore.stats.ranks import friedman, kruskal, pairwise
from swarmcore.stats.variance import anova, two_way_anova

__all__ = ["anom", "anova", "friedman", "kruskal", "pairwise", "two_way_anova"]
