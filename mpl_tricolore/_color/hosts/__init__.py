"""All that is known about the libraries that call a norm or a colormap.

A norm is handed nothing but numbers. Its listeners tell which artists hold
them. What only the caller's arguments can tell is read from the call stack, and
every such use is listed in `callers`.
"""

from .artists import (
    IMAGE_ADVICE,
    NormCallbacks,
    data_of_mappables,
    get_fit_data,
    is_mesh,
    is_new_array,
    mappable_with_array,
    own_array,
    prepare_mappable,
    prepare_new_mappables,
    refuse_image_parts,
    set_fit_data,
    set_values,
)
from .callers import (
    calling_mappable,
    check_sampling,
    check_seaborn_plot,
    host_array,
    is_clearing_figure,
    warn_if_ignored,
)
from .colorbars import COLORBAR_ADVICE, refuse_colorbar

__all__ = [
    "COLORBAR_ADVICE",
    "IMAGE_ADVICE",
    "NormCallbacks",
    "calling_mappable",
    "check_sampling",
    "check_seaborn_plot",
    "data_of_mappables",
    "get_fit_data",
    "host_array",
    "is_clearing_figure",
    "is_mesh",
    "is_new_array",
    "mappable_with_array",
    "own_array",
    "prepare_mappable",
    "prepare_new_mappables",
    "refuse_colorbar",
    "refuse_image_parts",
    "set_fit_data",
    "set_values",
    "warn_if_ignored",
]
