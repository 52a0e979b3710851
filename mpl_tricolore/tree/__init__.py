"""Plots of hierarchies in Tree Colors, after Tennekes and de Jonge.

All take a hierarchy as `~mpl_tricolore.tree_colors` does; `treemap` describes
the arguments that they share.
"""

from ._charts import area, bar
from ._legend import legend
from ._radial import radial
from ._treemap import treemap

__all__ = ["area", "bar", "legend", "radial", "treemap"]


def __dir__() -> list[str]:
    return __all__
