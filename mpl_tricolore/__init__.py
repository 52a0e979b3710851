"""Three-part compositions as color, for matplotlib and seaborn.

Importing the package registers its colormaps and the ``"tricolore"`` projection.
"""

from matplotlib import projections as _projections

from . import simplex
from ._color import schemes as _schemes
from ._color.composing import compose, decompose
from ._color.direct import classify, colorize, hex_colors
from ._color.norms import SextantNorm, TernaryNorm
from ._color.schemes import CornerColormap, SextantColormap, TernaryColormap
from ._diagram.axes import TricoloreAxes
from ._key.create import colorkey
from ._key.key import ColorKey

__version__ = "0.1.0"

_schemes.register()
_projections.register_projection(TricoloreAxes)
