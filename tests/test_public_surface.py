"""What users may rely on. Lines may be added here, and never changed or taken away."""

import argparse
import inspect
from pathlib import Path

import chargeroute as cr
from chargeroute import paper
from chargeroute.cli import build_parser
from chargeroute.problem import Options
from chargeroute.writing import options

PROMISED = Path(__file__).parent / "data" / "public-surface.txt"

# These classes have further attributes, for the package's own use.
ATTRIBUTES = {
    "Problem": """tasks depots ids positions unit battery reserve service service_drain launch
        recharge_time recharge_rate fee robots keep_order""",
    "Plan": """routes trips problem cost travel distance makespan recharges status objective method
        lower_bound skipped interrupted solve_seconds energy robots_used value_served""",
    "Route": "walk trips robot cost duration travel distance recharges energy",
    "Trip": """stops start end tasks arrivals departures battery_left duration travel distance
        recharge_duration margin is_top_up load_left waits queued charged passes""",
}
METHODS = {
    "Problem": "from_coordinates from_latlon from_matrix from_graph from_grid replace",
    "Plan": "__init__ save load to_json from_json to_frame to_geojson plot",
    "Route": "",
    "Trip": "paths",
}


def parameters(name, function):
    yield name
    for place, parameter in enumerate(inspect.signature(function).parameters.values()):
        if parameter.kind is parameter.KEYWORD_ONLY:
            yield f"{name}({parameter.name}=)"
        elif parameter.kind is parameter.POSITIONAL_OR_KEYWORD and parameter.name != "self":
            yield f"{name}({place}: {parameter.name})"


def members(name, kind):
    yield name
    own = [one for one in kind.__mro__ if one.__module__.startswith("chargeroute")]
    present = {member for one in own for member in (*vars(one), *inspect.get_annotations(one))}
    if kind.__name__ in ATTRIBUTES:
        present &= {*ATTRIBUTES[kind.__name__].split(), *METHODS[kind.__name__].split()}
    else:
        present = {member for member in present if not member.startswith("_")}
    for member in present:
        function = getattr(kind, member, None)
        if inspect.isfunction(function) or inspect.ismethod(function):
            yield from parameters(f"{name}.{member}", function)
        else:
            yield f"{name}.{member}"


def python_names():
    yield from (f"option {name}" for name in Options.__annotations__ if name != "mission")
    yield from (f"chargeroute.Plan.save({name}=)" for name in options.Options.__annotations__)
    for module in (cr, paper):
        for name in module.__all__:
            thing, path = getattr(module, name), f"{module.__name__}.{name}"
            if inspect.isclass(thing):
                yield from members(path, thing)
            else:
                yield from parameters(path, thing) if callable(thing) else [path]


def flags(parser):
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for command in action.choices.values():
                yield from flags(command)
        for flag in action.option_strings:
            yield f"{parser.prog} {flag}"
            yield from (f"{parser.prog} {flag} {choice}" for choice in action.choices or ())


def surface():
    return {*python_names(), *flags(build_parser())}


def test_nothing_public_has_gone():
    assert set(PROMISED.read_text().splitlines()) - surface() == set()


def test_nothing_has_become_public_unnoticed():
    assert surface() - set(PROMISED.read_text().splitlines()) == set()


def test_completion_offers_every_public_name():
    assert set(cr.__all__) <= set(dir(cr))
