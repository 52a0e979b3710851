"""Parts that each have a unit of their own, and so are no shares of one whole.

Only ratios mean anything then. Dividing by the center cancels the units, so the key's
grid shows centered shares, and its ticks write these as ratios.
"""

from .._color.norms import CompositionNorm
from .._errors import listed, warn
from .._input.units import units_differ
from .._math.scale import SextantScale, TriangleScale
from .._math.types import BARYCENTER
from .options import KeyOptions

#: Zeros move a mean center from the parts' geometric means. Less hardly shows.
_NOTABLE_SKEW = 1.05
_MEAN_OF_SHARES = (
    "center='pooled' with weights is a mean of shares, which depend on them."
)


def warn_unit_dependence(norm: CompositionNorm, options: KeyOptions) -> None:
    """Warn if other units for the same amounts would give other colors."""
    units = options.part_units or options.unused_units
    if units is None:
        return
    state, scale = norm._resolved(), norm._color_scale
    request, totals = state.request, state.fit.totals
    weighs_shares = request.center == "pooled" and options.weighted
    if options.change:  # the units cancel, unless shares are taken first
        if not (weighs_shares and units_differ(units)):
            return
        problem = f"{_MEAN_OF_SHARES} Pass center='mean', or leave out the weights"
    elif options.part_units is None:
        problem = (
            f"the shares that a key with form={options.form!r} and "
            f"units={options.units!r} shows depend on them. Leave out form and units "
            "for a key of ratios, or pass part_units=False if shares are meant"
        )
    elif not units_differ(units):
        return
    elif request.center == BARYCENTER and request.amounts is None:
        problem = (
            "without a center the colors depend on them. Pass center='mean', or a "
            "typical amount of each part as the center. If the units are in fact the "
            "same, give the key part_units=False"
        )
    elif isinstance(scale, SextantScale):
        problem = (
            "sextants, which compare shares, depend on them. Use "
            "TernaryNorm(center, breaks=..., cut='centered')"
        )
    elif isinstance(scale, TriangleScale) and scale.cut == "shares":
        problem = (
            "classes that are cut from shares depend on them. Pass "
            "norm=TernaryNorm(center, breaks=..., cut='centered')"
        )
    elif weighs_shares:
        problem = (
            f"{_MEAN_OF_SHARES} Pass center='mean', or each part's weighted mean as "
            "the center"
        )
    elif totals is not None and totals.max() > _NOTABLE_SKEW * totals.min():
        problem = (
            "with so many zeros center='mean' depends on them. Pass center='pooled', "
            "or replace the zeros with a small amount"
        )
    elif options.fade is not None and options.fade.of_total:
        problem = (
            "their total, by which the plot fades, depends on them. Pass an amount of "
            "your own as fade, such as the dose rate"
        )
    else:
        return
    warn(f"The parts have the units [{listed(units)}], and {problem}.")
