"""A plan for robots that move on a map of their own."""
