"""The key object, which keeps the triangle in step with its mappable."""

from collections.abc import Mapping
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import Collection
from matplotlib.text import Text
from numpy.typing import ArrayLike

from .._color.norms import CompositionNorm, check_norm
from .._color.readout import set_cursor_formatter
from .._diagram.axes import TricoloreAxes
from .._diagram.hooks import detach, view_of
from .._input.options import check_integer
from .._math.types import Floats
from .captions import Captions
from .compositions import read_composition
from .face import KeyDrawing
from .guides import Highlight
from .hover import CursorProbe
from .layout import KeyLocator
from .lifetime import _unregister
from .options import Options
from .room import KeySpace
from .style import font_size, style_triangle
from .subject import KeyMappables


class ColorKey:
    """The triangular key of a plot. Create one with `colorkey`.

    It follows later changes to the mappable's norm, colormap, alpha and data.

    Attributes
    ----------
    ax : TricoloreAxes
        The triangle. Plot original shares on it, and style it like any Axes.
    mappable : ScalarMappable
        What the key explains.
    """

    def __init__(
        self,
        subject: KeyMappables,
        ax: TricoloreAxes,
        room: KeySpace,
        plot: Axes | None,
        options: Options,
    ) -> None:
        self.ax = ax
        self.mappable = mappable = subject.mappable
        self._room, self._options = room, options
        view = view_of(ax)
        view.in_key, view.spokes = True, options.form == "spokes"
        view.centered_grid = options.form == "relative"
        large = options.fontsize or font_size(mpl.rcParams["axes.labelsize"])
        small = 0.8 * (options.fontsize or font_size(mpl.rcParams["xtick.labelsize"]))
        style_triangle(ax, small, grid=not view.spokes)
        ax.set_labels(options.labels, fontsize=large)
        ax.set_title(options.title, fontsize=large, fontweight="bold")
        self._captions = Captions(ax, options, small, view.points())
        self._face = face = KeyDrawing(ax, subject, plot, options, self._captions)
        hooks, fixed = (face.refresh, face.finish), options.fontsize is not None
        ax.set_axes_locator(KeyLocator(ax, room, self._captions, hooks, fixed=fixed))
        face.refresh()

        self._probe = None
        if isinstance(mappable, Artist):
            set_cursor_formatter(mappable, options.labels)
            if isinstance(mappable, Collection) and mappable.axes is not None:
                self._probe = mappable.axes.add_artist(CursorProbe(mappable))
        self._connection: int | None
        self._connection = mappable.callbacks.connect("changed", self._on_change)
        vars(mappable)["colorkey"] = self

    def annotate(self, parts: ArrayLike, text: str, **kwargs: Any) -> Text:
        """Mark a composition, and name it at the end of a line.

        The key places any number of notes clear of each other and of its other
        texts. A key that zooms keeps them in view.

        Parameters
        ----------
        parts : three numbers
            The composition. A Series, a dict or a table of one row is matched to
            the parts by name, and may hold other columns too.
        text : str
            What the note says. A long one is wrapped.
        **kwargs
            Text properties.

        Returns
        -------
        Text
            Remove it to remove the note.

        Examples
        --------
        >>> fig, ax = plt.subplots()
        >>> scale = plt.cm.ScalarMappable(tc.TernaryNorm(), "tricolore")
        >>> key = tc.colorkey(scale, ax=ax, labels=["Clay", "Sand", "Silt"])
        >>> note = key.annotate([20, 40, 40], "Loam")
        """
        shares = self._composition(parts, "parts")
        Text(**kwargs)  # which refuses wrong properties before anything is added
        note = self._captions.new_text(str(text))
        note.set_fontstyle("italic")  # or a short one would pass for a tick label
        note.set(**kwargs)
        self._face.add_note(shares[0], note)
        return note

    def highlight(self, which: ArrayLike | int | None, **kwargs: Any) -> None:
        """Teach how to read the key, with lines from one spot to the three axes.

        Parameters
        ----------
        which : three numbers, int or None
            A composition, as in `annotate`, or the id of a class as `classify`
            gives it. ``None`` removes the highlight.
        **kwargs
            Line properties.

        Examples
        --------
        >>> fig, ax = plt.subplots()
        >>> scale = plt.cm.ScalarMappable(tc.TernaryNorm(), "tricolore")
        >>> key = tc.colorkey(scale, ax=ax)
        >>> key.highlight([47, 10, 43])
        """
        highlight = None if which is None else Highlight(self._spot(which), kwargs)
        self._face.set_highlight(highlight)

    def remove(self) -> None:
        """Remove the key, and give its room back."""
        if self._connection is None:
            return
        self.mappable.callbacks.disconnect(self._connection)
        self._connection = None
        if getattr(self.mappable, "colorkey", None) is self:
            vars(self.mappable)["colorkey"] = None
        if self._probe is not None:
            detach(self._probe)
        _unregister(self)
        self._room.vacate(self.ax)

    def _spot(self, which: ArrayLike | int) -> Floats:
        if isinstance(which, Mapping) or np.ndim(which):
            return self._composition(which, "which")
        corners = check_norm(self.mappable.norm).class_corners
        if corners is None:
            raise ValueError(
                f"which={which!r} names a class, but the norm is continuous; give "
                "three shares, or set norm.breaks."
            )
        outline: Floats = corners[check_integer(which, "which", 0, len(corners) - 1)]
        return outline

    def _composition(self, parts: object, argument: str) -> Floats:
        labels = tuple(axis.label.get_text() for axis in view_of(self.ax).axes)
        return read_composition(parts, argument, [self._options.names, labels])

    def _on_change(self, mappable: ScalarMappable) -> None:
        # Colors wait for the next draw: a norm and a colormap that are swapped
        # one after the other need not go together in between.
        if isinstance(self.mappable.norm, CompositionNorm):
            self._face.update_geometry()
        self.ax.stale = True
