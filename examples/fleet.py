"""Three rovers inspect a solar park, and the job is to be done as soon as can be."""

import chargeroute as cr

inverters = [(x, y + x // 5) for x in range(0, 1200, 150) for y in range(0, 600, 120)]
problem = cr.Problem.from_coordinates(
    inverters,
    [(-50, 0), (500, 400), (1100, 750)],
    depot_ids=["gate", "middle", "far"],
    speed="5km/h",
    battery="45min",
    reserve="10%",
    service="4min",
    service_drain=0.5,
    recharge_time="20min",
    fee={"far": "10min"},  # Its power costs more, so it is used only where it saves that much.
    robots=[
        cr.Robot(start="gate"),
        cr.Robot(start="far", charge="50%", end="any"),
        cr.Robot(start=(600, 100), charge="80%", end="middle"),
    ],
)
plan = cr.solve(problem, objective="makespan")
print(plan)
