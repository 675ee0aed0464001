"""The flags that shape mission files and the page."""

from __future__ import annotations

import argparse
from typing import Any

from ..base.options import OPTIONS

NAMES = (
    "altitude",
    "payload",
    "autopilot",
    "drone",
    "vehicle",
    "item_limit",
    "split_items",
    "top_speed",
    "tiles",
)


def add(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("mission files and the page")
    group.add_argument(
        "--altitude",
        metavar="HEIGHT",
        help="flight height above take-off, such as 60m, for tasks that have none of their own",
    )
    payload = OPTIONS["payload"]
    group.add_argument(payload.flag, metavar=payload.symbol, help=payload.help)
    group.add_argument(
        "--autopilot",
        metavar="px4|ardupilot|dji|dji-fly",
        help="what missions are written for (default: the source's, or else what PX4 and "
        "ArduPilot both take; for .kmz, dji)",
    )
    group.add_argument(
        "--drone",
        metavar="MODEL",
        help="the aircraft that a DJI mission names, such as M3E (default: the source's, or M30)",
    )
    group.add_argument(
        "--vehicle",
        metavar="multirotor|vtol|fixed-wing|rover",
        help="how a trip begins, holds and ends (default: as the source, or else multirotor)",
    )
    group.add_argument(
        "--item-limit",
        type=int,
        metavar="N",
        help="warn of trips with more mission items than this (default: 500; ArduPilot 600; "
        "DJI Fly 200)",
    )
    group.add_argument(
        "--split-items",
        nargs="?",
        const=True,
        type=int,
        metavar="N",
        help="cut a trip with more items than N, or than --item-limit, into files that follow on",
    )
    group.add_argument(
        "--top-speed",
        metavar="SPEED",
        help="a PX4 multirotor's MPC_XY_VEL_MAX, if you have changed it (default: 12m/s)",
    )
    group.add_argument(
        "--tiles",
        action="store_const",
        const=True,
        help="put OpenStreetMap behind the page's map, which then uses the network",
    )
    group.add_argument(
        "--tile-url",
        dest="tiles",
        metavar="URL",
        help="other tiles, as https://.../{z}/{x}/{y}.png",
    )


def keywords(arguments: argparse.Namespace) -> dict[str, Any]:
    return {name: value for name in NAMES if (value := getattr(arguments, name, None)) is not None}
