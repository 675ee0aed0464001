"""A plan as features on a map."""
