"""What the fuzzers share: the rule that a trial is held to, and the loop."""

import faulthandler
import functools
import sys
import tempfile
import time
import traceback
import warnings
from collections import Counter
from collections.abc import Callable, Mapping
from pathlib import Path

import chargeroute as cr

SLOW_SECONDS, HUNG_SECONDS = 2, 20


def strictly(trial: Callable[..., None]) -> Callable[..., bool]:
    """The trial tells whether its input was accepted, and raises what a user must never see."""

    @functools.wraps(trial)
    def accepted(*arguments: object, **keywords: object) -> bool:
        with warnings.catch_warnings():
            warnings.simplefilter("error", RuntimeWarning)
            warnings.simplefilter("ignore", cr.ChargerouteWarning)
            try:
                trial(*arguments, **keywords)
            except cr.ChargerouteError:
                return False
        return True

    return accepted


def fuzz(trials: Mapping[str, Callable[..., bool]], seconds: int, seed: int = 0) -> bool:
    """Run each `trial(folder, seed=)` in turn, and print each kind of crash once."""
    faults, outcomes = set(), Counter[bool]()
    with tempfile.TemporaryDirectory() as folder:
        while time.process_time() < seconds:
            for name, trial in trials.items():
                began = time.process_time()
                # A hang in Rust ignores signals, and the last line then says where it was.
                print(f"{name}, seed {seed}", end="\x1b[K\r", file=sys.stderr, flush=True)
                faulthandler.dump_traceback_later(HUNG_SECONDS, exit=True)
                try:
                    outcomes[trial(Path(folder), seed=seed)] += 1
                except KeyboardInterrupt:
                    raise
                except BaseException as fault:  # A panic is no Exception.
                    where = traceback.extract_tb(fault.__traceback__)[-1]
                    if (kind := (type(fault), where.filename, where.lineno)) not in faults:
                        faults.add(kind)
                        print(f"{name}, seed {seed}:", traceback.format_exc(limit=-3), flush=True)
                if (spent := time.process_time() - began) > SLOW_SECONDS:
                    print(f"{name}, seed {seed}: {spent:.1f} s")
            seed += 1
    print(f"{outcomes[True]} accepted, {outcomes[False]} refused, {len(faults)} kinds of crash")
    return bool(faults)
