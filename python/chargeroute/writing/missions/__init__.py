"""MAVLink missions for PX4 and ArduPilot. `sortie` writes each trip, in one of the `dialects`."""
