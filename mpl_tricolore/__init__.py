"""Three-part compositions as color, for matplotlib and seaborn.

Importing the package registers its colormaps and the ``"tricolore"`` projection.
"""

from matplotlib import projections as _projections

from . import datasets, dissimilarity, lexis, simplex, tree
from ._color import schemes as _schemes
from ._color.composing import compose, decompose
from ._color.direct import classify, colorize, hex_colors
from ._color.norms import SextantNorm, TernaryNorm
from ._color.schemes import CornerColormap, SextantColormap, TernaryColormap
from ._diagram.axes import TricoloreAxes
from ._key.create import colorkey
from ._key.key import ColorKey
from ._plots.choropleth import choropleth
from ._plots.explorer import Explorer, explore
from ._plots.facet import facet
from ._plots.heatmap import heatmap
from ._plots.hexbin import hexbin
from ._plots.imshow import imshow
from ._plots.scatterplot import scatterplot
from ._plots.webmap import webmap
from .lexis._dominance import DominanceScale
from .tree._colors import TreeColors, tree_colors

__version__ = "0.2.0"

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

_schemes.register_colormaps()
_projections.register_projection(TricoloreAxes)
