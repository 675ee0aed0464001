"""MAVLink missions: QGroundControl's plans and the plain-text kind."""
