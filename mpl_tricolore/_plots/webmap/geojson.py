"""A GeoJSON layer that is quick to write. Importing this file needs folium.

folium reads each layer's script as a template once more, which for a large layer takes
longer than all else. So the features go into a statement of their own, as plain text.
"""

from typing import Any

import folium
from jinja2.utils import htmlsafe_json_dumps


class GeoJson(folium.GeoJson):  # type: ignore[misc]
    """Is folium's layer in all but how its ``data`` get into the page."""

    data: dict[str, Any]

    def render(self, **kwargs: Any) -> None:
        data, name = self.data, self.get_name()
        self.data = _WrittenEmpty(data)
        try:
            super().render(**kwargs)
        finally:
            self.data = data
        text = htmlsafe_json_dumps(data, separators=(",", ":"), check_circular=False)
        statement = _PlainText(f"{name}.addData({text});")
        self.get_root().script.add_child(statement, name=f"{name}_data")


class _WrittenEmpty(dict[str, Any]):
    """A FeatureCollection that folium can style, and that is empty as JSON."""

    def items(self) -> Any:
        return {"type": "FeatureCollection", "features": []}.items()


class _PlainText(folium.Element):  # type: ignore[misc]
    def __init__(self, text: str) -> None:
        super().__init__()
        self.text = text

    def render(self, **kwargs: Any) -> str:
        return self.text
