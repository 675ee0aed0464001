# A Nav2 dock database: a charger at the packing bench, and one in the far corner.
docks:
  packing:
    type: charger
    frame: map
    pose: [2.0, 3.0, 3.14]
  corner:
    type: charger
    frame: map
    pose: [58.0, 27.0, 0.0]
