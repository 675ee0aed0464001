"""Damages valid files at random. Reading one must give a problem or an InputError, quickly.

python tests/fuzz_readers.py SECONDS [SEED]
"""

import json
import random
import re
import sys
import tempfile
import time
import traceback
import warnings
from pathlib import Path

from reading import DRONE, TABLE, samples, save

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
            pieces[chance.choice(numbers)] = chance.choice(WORDS)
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
    for node, key in chance.sample(slots, chance.randint(1, 2)):
        if isinstance(node, dict) and chance.random() < 0.3:
            del node[key]
        else:
            node[key] = chance.choice(VALUES)
    return json.dumps(document).encode()


def trial(folder, name, sample, seed):
    """Whether the damaged file was read. Raises what a user must never see."""
    chance = random.Random(f"{name} {seed}")
    content, options = sample
    data = content.encode() if isinstance(content, str) else content
    if data[:1] in b"{[" and chance.random() < 0.7:
        data = damage_json(data, chance)
    else:
        for _ in range(chance.choice([1, 1, 2, 4])):
            data = damage_text(data, chance)
    path = save(folder, name, data)
    role = chance.choice(["tasks"] * 4 + ["depots", "avoid"])
    if role != "tasks":
        path, options = save(folder, "tasks.csv", TABLE), {role: path}
    with warnings.catch_warnings():
        warnings.simplefilter("error", RuntimeWarning)
        warnings.simplefilter("ignore", cr.ChargerouteWarning)
        try:
            problem = cr.read(path, **DRONE, **options)
        except cr.InputError:
            return False
    json.dumps(problem.mission.to_json(), allow_nan=False)
    return True


def main(seconds, seed=0):
    faults, trials, accepted, files = set(), 0, 0, samples()
    with tempfile.TemporaryDirectory() as folder:
        while time.process_time() < seconds:
            for name, sample in files.items():
                began = time.process_time()
                try:
                    accepted += trial(Path(folder), name, sample, seed)
                except Exception as fault:
                    where = traceback.extract_tb(fault.__traceback__)[-1]
                    if (kind := (type(fault), where.filename, where.lineno)) not in faults:
                        faults.add(kind)
                        print(f"{name}, seed {seed}:", traceback.format_exc(limit=-3)[-900:])
                if (spent := time.process_time() - began) > 2:
                    print(f"{name}, seed {seed}: {spent:.1f} s")
                trials += 1
            seed += 1
    print(f"{trials} files, {accepted} read, {len(faults)} kinds of crash")
    return bool(faults)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
