"""Shapefiles, GeoPackage, FlatGeobuf and GeoDataFrames: layers of features in a projection."""
