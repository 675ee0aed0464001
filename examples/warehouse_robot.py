"""A robot counts the stock in a warehouse's aisles, and charges only for as long as it must."""

import numpy as np

import chargeroute as cr

CELL = 0.25  # metres

# A floor of 60 m by 40 m, with nine racks of 30 m by 2 m.
blocked = np.zeros((160, 240), dtype=bool)
racks = range(5, 56, 6)
for x in racks:
    blocked[20:140, int(x / CELL) : int((x + 2) / CELL)] = True

shelves = {
    f"rack{rack}-{y}": (x + 3, y) for rack, x in enumerate(racks, 1) for y in range(8, 35, 6)
}
docks = {"door": (1, 1), "back": (59, 39)}

problem = cr.Problem.from_grid(
    blocked,
    list(shelves.values()),
    list(docks.values()),
    task_ids=shelves,
    depot_ids=docks,
    resolution=CELL,
    robot_radius="40cm",
    speed="0.5m/s",
    battery="15min",
    reserve="15%",
    service="90s",
    service_drain=0.3,  # Scanning takes less power than driving.
    recharge_time="30s",
    recharge_rate=2,  # Two minutes on the dock buy one of driving.
    start="door",
    charge="60%",
    end="any",
)
plan = cr.solve(problem)
print(plan)
