"""All that is known about the libraries that call a norm or a colormap.

A norm is handed nothing but numbers. Its listeners tell which artists hold
them. What only the caller's arguments can tell is read from the call stack, and
every such use is listed in `callers`.
"""

from .artists import (
    IMAGE_ADVICE,
    Listeners,
    array_of,
    artist_holding,
    declare_data,
    declared_data,
    is_mesh,
    is_new,
    refuse_image_parts,
    set_values,
    welcome,
    welcome_strangers,
    whole_data,
)
from .callers import (
    calling_user,
    check_sampling,
    check_seaborn_plot,
    is_clearing_figure,
    original_array,
    warn_if_ignored,
)
from .colorbars import COLORBAR_ADVICE, refuse_colorbar

__all__ = [
    "COLORBAR_ADVICE",
    "IMAGE_ADVICE",
    "Listeners",
    "array_of",
    "artist_holding",
    "calling_user",
    "check_sampling",
    "check_seaborn_plot",
    "declare_data",
    "declared_data",
    "is_clearing_figure",
    "is_mesh",
    "is_new",
    "original_array",
    "refuse_colorbar",
    "refuse_image_parts",
    "set_values",
    "warn_if_ignored",
    "welcome",
    "welcome_strangers",
    "whole_data",
]
