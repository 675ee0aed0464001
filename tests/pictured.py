"""Small plans that have much to show."""

from decided import decided, on_a_line

import chargeroute as cr


def one_plug(plugs=1, dock="home", late="c"):
    """Robot 1 charges from 120 s to 420 s, while robot 2 queues from 240 s. It then waits at c."""
    problem = on_a_line(
        {"a": 60, "b": -120, late: 180, "d": -60},
        {dock: 0},
        speed=1,
        battery="1000s",
        recharge_time=300,
        plugs=plugs,
        robots=2,
        begin="8:00",
        earliest={late: "8:15"},
        latest={late: "8:17"},
    )
    return decided(problem, f"{dock} a {dock}^1000 {late} {dock}", f"{dock} b {dock}^1000 d {dock}")


def field_and_wire():
    """The field has a hole in its middle. The wire is flown from east to west."""
    field = "POLYGON ((0 0, 100 0, 100 100, 0 100, 0 0), (30 30, 70 30, 70 70, 30 70, 30 30))"
    problem = cr.Problem.from_coordinates(
        [field, "LINESTRING (0 130, 100 130)", (120, 50)],
        [(-20, 0)],
        task_ids=["field", "wire", "mast"],
        swath=2,
        speed=10,
        battery="9h",
        altitude=4,
        transit_altitude=20,
    )
    return decided(problem, "d0 field mast <wire d0")
