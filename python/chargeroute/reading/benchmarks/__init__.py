"""The literature's cases: TSPLIB, hotel selection, Solomon's, and electric vehicle routing."""
