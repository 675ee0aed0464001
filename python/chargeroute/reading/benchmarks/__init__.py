"""The literature's cases: TSPLIB, hotel selection and Solomon's."""
