"""Keeps keys from piling up when an Axes is cleared and drawn into again.

A key that a table plot has added goes when its Axes is cleared. Another stays, as
a colorbar does, until a new key takes its place.
"""

from typing import TYPE_CHECKING

from matplotlib.artist import Artist
from matplotlib.axes import Axes

from .._color import hosts
from .._diagram.hooks import detach

if TYPE_CHECKING:
    from .key import ColorKey

_TENANTS = "_tricolore_keys"  # on the Axes, so that copies keep it and clear() too


class _ClearWatcher(Artist):
    """An invisible child of an Axes, which learns when that is cleared."""

    def __init__(self, key: "ColorKey", home: Axes, *, leaves_on_clear: bool) -> None:
        super().__init__()
        self.key, self.home, self.leaves_on_clear = key, home, leaves_on_clear
        self.had_axes = getattr(key.mappable, "axes", None) is not None
        self.cleared = False
        self.set_visible(False)
        self.set_in_layout(False)

    @property
    def is_stale(self) -> bool:
        """Whether what the key explains has gone."""
        removed = self.had_axes and getattr(self.key.mappable, "axes", None) is None
        return self.cleared or removed

    @property  # type: ignore[override]
    def axes(self) -> Axes | None:
        return None if self.cleared else self.home

    @axes.setter
    def axes(self, ax: Axes | None) -> None:
        if ax is None and not self.cleared:
            self.cleared = True
            if self.leaves_on_clear and not hosts.is_clearing_figure():
                _remove_old_keys([self.home], everyone=False)


def _register(key: "ColorKey", parents: list[Axes], *, leaves_on_clear: bool) -> None:
    """Note that *key* takes its room from the *parents*."""
    tenants = [
        _ClearWatcher(key, home, leaves_on_clear=leaves_on_clear and len(parents) == 1)
        for home in parents
        if home is not key.ax
    ]
    for tenant in tenants:
        vars(tenant.home).setdefault(_TENANTS, []).append(tenant)
        tenant.home.add_artist(tenant)
    vars(key)[_TENANTS] = tenants


def _unregister(key: "ColorKey") -> None:
    """Undo `_register`."""
    for tenant in vars(key).pop(_TENANTS, []):
        vars(tenant.home)[_TENANTS].remove(tenant)
        if not tenant.cleared:
            tenant.leaves_on_clear = False
            detach(tenant)


def _remove_old_keys(parents: list[Axes], *, everyone: bool) -> None:
    """Remove the keys whose room a new one is to have."""
    for home in parents:
        for tenant in reversed(list(vars(home).get(_TENANTS, []))):
            if tenant.is_stale or everyone:
                _remove_but_keep(tenant.key, home)


def _remove_but_keep(key: "ColorKey", home: Axes) -> None:
    room = key.ax.get_axes_locator().room
    room.keeps_host = room.host is home
    key.remove()
