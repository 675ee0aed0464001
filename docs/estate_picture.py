"""Draws docs/estate.png, the README's picture: python docs/estate_picture.py"""

from pathlib import Path

import chargeroute as cr

DOCS = Path(__file__).resolve().parent
EXAMPLES = DOCS.parent / "examples"

problem = cr.read(
    EXAMPLES / "estate.geojson",
    avoid=EXAMPLES / "estate_zones.geojson",
    swath="10m",
    dose="12L/ha",
    capacity="40L",
    battery="1.5kWh",
    power="7kW",
    reserve="20%",
    speed="10m/s",
    work_speed="7m/s",
    acceleration="2m/s2",
    recharge_time="2min",
)
plan = cr.solve(problem, time_limit=3)
print(plan)
plan.save(DOCS / "estate.png")
