"""Damages valid files at random. Reading one must give a problem or an InputError, quickly.

python tests/fuzz_readers.py SECONDS [SEED]
"""

import json
import random
import re
import sys
from functools import cache, partial
from pathlib import Path

from fuzzing import fuzz, strictly
from ground_files import ground_samples
from input_files import DRONE, TABLE, samples, save

import chargeroute as cr

WORDS = [
    *b"nan inf -1 0 -0 1e308 1e-320 1e15 -1e9 91 181 999999999999999 0x10 1_0 1,234 null".split(),
    *b'" , ; . : - < > & [ ] { } # \\ true [] {} "" &#0; \\ud800 EOF depot lat x 206 5001'.split(),
    *(b"", b" ", b"\t", b"\n", b"\r", b"\0", b"\xff", "²".encode(), "٣".encode(), b"9" * 5000),
]
VALUES = [
    None,
    True,
    -1,
    0,
    0.5,
    1e308,
    10**400,
    float("nan"),
    "",
    "x",
    "Point",
    [],
    [[]],
    {},
    [1, 2],
]
NUMBERS = [0, 1, 2, 1e-300, 1e-15, 0.5, 90, 180, 255, 1e9, 1e15, 2**63, 1e308]
GROUNDS = ground_samples()
PLANS = ("pgm", "rmf", "nav2", "graphml", "osrm", "zones", "survey.plan")
TOKEN = re.compile(rb"[-+.\w]+|\s+|.", re.DOTALL)


def damage_text(data, chance):
    pieces = TOKEN.findall(data) if chance.random() < 0.8 else data.splitlines(keepends=True)
    if not pieces:
        return data
    at, other = chance.randrange(len(pieces)), chance.randrange(len(pieces))
    numbers = [index for index, piece in enumerate(pieces) if piece[:1].isdigit()]
    match chance.randrange(7):
        case 0:
            del pieces[at : at + chance.choice([1, 1, 3, 10_000])]
        case 1:
            pieces.insert(at, pieces[other])
        case 2:
            pieces[at], pieces[other] = pieces[other], pieces[at]
        case 3:
            pieces[at] = chance.randbytes(len(pieces[at]))
        case 4 | 5 if numbers:
            words = chance.choice([WORDS, [str(number).encode() for number in NUMBERS]])
            pieces[chance.choice(numbers)] = chance.choice(words)
        case _:
            pieces[at] = chance.choice(WORDS)
    return b"".join(pieces)


def damage_json(data, chance):
    """Keeps the syntax, so that the damage reaches the reader behind the parser."""
    slots = []

    def gather(node):
        if isinstance(node, dict | list):
            for key in node if isinstance(node, dict) else range(len(node)):
                slots.append((node, key))
                gather(node[key])

    gather(document := json.loads(data))
    numbers = [(node, key) for node, key in slots if type(node[key]) in (int, float)]
    if numbers and chance.random() < 0.4:  # Another number gets furthest.
        node, key = chance.choice(numbers)
        node[key] = chance.choice([*NUMBERS, -node[key], node[key] + 1, node[key] * 1.00001])
        return json.dumps(document).encode()
    for node, key in chance.sample(slots, chance.randint(1, 2)):
        if isinstance(node, dict) and chance.random() < 0.3:
            del node[key]
        else:
            node[key] = chance.choice(VALUES)
    return json.dumps(document).encode()


def damaged(content: str | bytes, chance: random.Random) -> bytes:
    data = content.encode() if isinstance(content, str) else content
    if data[:1] in b"{[" and chance.random() < 0.7:
        return damage_json(data, chance)
    for _ in range(chance.choice([1, 1, 2, 4])):
        data = damage_text(data, chance)
    return data


@strictly
def trial(folder, name, sample, seed):
    chance = random.Random(f"{name} {seed}")
    content, options = sample
    path = save(folder, name, damaged(content, chance))
    role = chance.choice(["tasks"] * 4 + ["depots", "avoid"])
    if role != "tasks":
        path, options = save(folder, "tasks.csv", TABLE), {role: path}
    problem = cr.read(path, **DRONE | options)
    json.dumps(problem.mission.to_json(), allow_nan=False)


def solved(folder: Path, files: dict[str, str | bytes], options: dict[str, object]) -> cr.Plan:
    paths = {name: save(folder, name, content) for name, content in files.items()}
    options = {name: paths.get(value, value) for name, value in options.items()}
    problem = cr.read(paths["tasks"], battery="100h", **options)
    return cr.solve(problem, iterations=2, threads=1, skip_unreachable=True)


def use(plan: cr.Plan, folder: Path) -> None:
    cr.check(plan)
    assert str(plan)
    for name in ("out.json", "out.csv", "out.geojson")[: 2 + (plan.problem.positions is not None)]:
        plan.save(folder / name)


@strictly
def ground_trial(folder: Path, name: str, seed: int) -> None:
    """What is read must also be solved, and its plan be read back."""
    chance = random.Random(f"{name} {seed}")
    files, options = GROUNDS[name]
    victim = chance.choice([*files][1:] * 3 + ["tasks"])
    use(solved(folder, files | {victim: damaged(files[victim], chance)}, options), folder)
    try:
        cr.check(cr.Plan.load(folder / "out.json"))
    except cr.InputError as error:
        raise AssertionError("a plan that was written is refused") from error


@cache
def plan_text(folder: Path, name: str) -> str:
    if name in GROUNDS:
        return solved(folder, *GROUNDS[name]).to_json()
    content, options = samples()[name]
    return solved(folder, {"tasks": content}, options | {"speed": 10}).to_json()


@strictly
def plan_trial(folder: Path, name: str, seed: int) -> None:
    record = json.loads(plan_text(folder, name))
    # The routes' own figures would give most damage away before it reached the ground.
    record["routes"] = [{"walk": route["walk"]} for route in record["routes"]]
    damage = damage_json(json.dumps(record["problem"]).encode(), random.Random(f"{name} {seed}"))
    plan = cr.Plan.load(save(folder, "plan.json", record | {"problem": json.loads(damage)}))
    plan = cr.replan(plan, iterations=2, threads=1)
    use(plan, folder)
    if plan.problem.ground.geographic:
        plan.save(folder / "out.plan", altitude=30)


if __name__ == "__main__":
    trials = {
        **{name: partial(trial, name=name, sample=sample) for name, sample in samples().items()},
        **{name: partial(ground_trial, name=name) for name in GROUNDS},
        **{f"plan of {name}": partial(plan_trial, name=name) for name in PLANS},
    }
    sys.exit(fuzz(trials, *map(int, sys.argv[1:])))
