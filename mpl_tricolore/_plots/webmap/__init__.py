"""`webmap`: a Leaflet map with the colors and the key of `choropleth`."""
