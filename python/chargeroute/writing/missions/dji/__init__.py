"""Missions for DJI's aircraft: the one writer's items, put as WPML."""
