"""Refuses a colorbar, and takes back what matplotlib has built of it by then."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.colorbar import Colorbar
from matplotlib.colors import Normalize
from matplotlib.transforms import Bbox, BboxTransform

from .artists import mappables_using

COLORBAR_ADVICE = (
    "A colorbar cannot show three-part compositions; call "
    "mpl_tricolore.colorkey(mappable) instead. To stop another library from "
    "adding one, pass cbar=False (seaborn), add_colorbar=False (xarray), "
    "legend=False (geopandas) or colorbar=False (pandas)."
)


def refuse_colorbar(norm: Normalize) -> None:
    """Raise if a colorbar is being built for *norm*, and leave no trace of it."""
    for mappable in mappables_using(norm):
        bar = mappable.colorbar
        if bar is not None and bar.mappable is mappable and bar.solids is None:
            mappable.callbacks.disconnect(vars(mappable).pop("colorbar_cid"))
            mappable.colorbar = None
            _dismantle(bar)
            raise ValueError(COLORBAR_ADVICE)


def _dismantle(bar: Colorbar) -> None:
    cax = bar.ax
    info = vars(cax).get("_colorbar_info")
    if info is None:  # the user's own Axes
        cax.set_axes_locator(vars(cax.get_axes_locator())["_orig_locator"])
        bar.dividers.remove()
        bar.set_label("")
        del cax.spines["outline"]
        for spine in cax.spines.values():
            spine.set_visible(True)
        return
    parents: list[Axes] = info["parents"]
    spec = cax.get_subplotspec()
    if spec is not None:
        parents[0].set_subplotspec(vars(spec.get_gridspec())["_subplot_spec"])
    else:
        _give_back(parents, info)
    for parent in parents:
        bars = vars(parent)["_colorbars"]  # matplotlib 3.10 does not list them all
        bars[:] = [other for other in bars if other is not cax]
        if parent.get_anchor() == info["panchor"]:
            parent.set_anchor("C")
    cax.remove()


def _give_back(parents: list[Axes], info: dict[str, Any]) -> None:
    """Widen the parents by the share of their room that the colorbar took."""
    now = Bbox.union([parent.get_position(original=True) for parent in parents])
    gain = 1 / (1 - info["fraction"] - info["pad"]) - 1
    edge = ["left", "bottom", "right", "top"].index(info["location"])
    extents = list(now.extents)
    extents[edge] += gain * now.size[edge % 2] * (-1 if edge < 2 else 1)
    widen = BboxTransform(now, Bbox.from_extents(*extents))
    for parent in parents:
        in_layout = parent.get_in_layout()
        parent.set_position(parent.get_position(original=True).transformed(widen))
        parent.set_in_layout(in_layout)
