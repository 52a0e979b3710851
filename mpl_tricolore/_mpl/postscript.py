"""Stands in for transparency in PS and EPS, which have none.

matplotlib drops the alpha there, so faint colors print at full strength and the clear
pixels of an image print black.
"""

from functools import partial
from typing import cast

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.image import AxesImage
from matplotlib.transforms import Affine2D, TransformedPath

from .._math.types import Floats
from .colors import background_color, blend
from .compat import apply_clip, override_draw
from .paths import outline_of


def is_postscript(artist: Artist) -> bool:
    """Test whether an artist is being saved as PS or EPS."""
    figure = artist.get_figure(root=True)
    return figure is not None and figure.canvas.get_default_filetype() in ("ps", "eps")


def flatten(rgba: Floats, artist: Artist) -> Floats:
    """Make an artist's translucent colors opaque, as they look. Clear ones stay so."""
    rgb = blend(rgba, background_color(cast(Axes, artist.axes), artist.figure))
    return np.concatenate([rgb, rgba[..., 3:] > 0], axis=-1)


def draw_flat_image(image: AxesImage, renderer: RendererBase) -> bool:
    """Draw without alpha, and clip the gaps away. Tell whether that was needed."""
    if not image.get_visible():
        return False
    zoom = renderer.get_image_magnification()
    rgba, left, bottom, _ = image.make_image(renderer, zoom)
    if rgba is None or (rgba[..., 3] == 255).all():
        return False
    shown = rgba[..., 3] > 0
    to_display = Affine2D().scale(1 / zoom).translate(left, bottom)
    clip = image.get_clip_path() if image.get_clip_on() else None
    if clip is not None:  # there can be only one clip path
        pixels = np.argwhere(shown)[:, ::-1] + 0.5
        border = clip.get_fully_transformed_path()  # type: ignore[union-attr]
        shown[shown] = border.contains_points(to_display.transform(pixels))
    if shown.any():
        gc = renderer.new_gc()
        apply_clip(image, gc)
        gc.set_clip_path(TransformedPath(outline_of(shown), to_display))
        flat = np.rint(255 * flatten(rgba / 255, image)).astype(np.uint8)
        renderer.draw_image(gc, left, bottom, flat)
        gc.restore()
    image.stale = False
    return True


def keep_gaps_clear(image: Artist) -> None:
    """Have one of matplotlib's own images use `draw_flat_image` in PostScript."""
    if type(image) is AxesImage:
        override_draw(image, partial(_draw_image, image))


def _draw_image(image: AxesImage, renderer: RendererBase) -> None:
    if not (is_postscript(image) and draw_flat_image(image, renderer)):
        AxesImage.draw(image, renderer)
