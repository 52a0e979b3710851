"""Three-part compositions as color, for matplotlib and seaborn.

Importing the package registers its colormaps and the ``"tricolore"`` projection.
"""

from matplotlib import projections as _projections

from . import datasets, dissimilarity, lexis, simplex, tree
from ._color.colorize import classify, colorize, hex_colors
from ._color.colormaps import CornerColormap, SextantColormap, TernaryColormap
from ._color.colormaps import register_colormaps as _register_colormaps
from ._color.norms import SextantNorm, TernaryNorm
from ._color.packing import compose, decompose
from ._diagram.axes import TricoloreAxes
from ._key.colorkey import ColorKey, colorkey
from ._plots.choropleth import choropleth
from ._plots.explorer import Explorer, explore
from ._plots.facet import facet
from ._plots.heatmap import heatmap
from ._plots.hexbin.plot import hexbin
from ._plots.imshow.plot import imshow
from ._plots.scatterplot import scatterplot
from ._plots.webmap.plot import webmap
from .lexis._dominance import DominanceScale
from .tree._colors import TreeColors, tree_colors

__version__ = "0.3.0"

__all__ = [
    "ColorKey",
    "CornerColormap",
    "DominanceScale",
    "Explorer",
    "SextantColormap",
    "SextantNorm",
    "TernaryColormap",
    "TernaryNorm",
    "TreeColors",
    "TricoloreAxes",
    "choropleth",
    "classify",
    "colorize",
    "colorkey",
    "compose",
    "datasets",
    "decompose",
    "dissimilarity",
    "explore",
    "facet",
    "heatmap",
    "hex_colors",
    "hexbin",
    "imshow",
    "lexis",
    "scatterplot",
    "simplex",
    "tree",
    "tree_colors",
    "webmap",
]

_register_colormaps()
_projections.register_projection(TricoloreAxes)
