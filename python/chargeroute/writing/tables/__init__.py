"""A plan as rows."""
