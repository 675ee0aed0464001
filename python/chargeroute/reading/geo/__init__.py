"""Points, lines and polygons: GeoJSON, KML, GPX and Garmin. Their properties are read as cells."""
