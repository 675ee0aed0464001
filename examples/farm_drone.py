"""A drone photographs the probes on a farm in a west wind, and replans when it falls behind."""

from pathlib import Path

import chargeroute as cr

problem = cr.read(
    Path(__file__).with_name("farm.csv"),
    battery="12min",
    speed="8m/s",
    wind="3m/s@270",
    reserve="20%",
    service="20s",
    launch="40s",
    recharge_time={"barn": "3min", "pump": "25min", "ridge": "25min"},  # The barn swaps batteries.
    start="barn",
)
plan = cr.solve(problem)
print(plan)

third = [stop for stop in plan.routes[0].walk if stop in problem.tasks][2]
rest = cr.replan(plan, done_through=[third], at=third, charge="55%", drop=["orchard-12"])
print(f"\nFrom {third}, with 55% of the battery:\n{rest}")
