//! Route planning for battery-limited robots.
