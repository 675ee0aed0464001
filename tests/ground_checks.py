"""What the tests of the routed grounds have in common."""

import json
import pickle

import numpy as np

from chargeroute.grounds import ground_from_json


def all_legs(ground):
    return np.divmod(np.arange(len(ground) ** 2), len(ground))


def table(ground):
    return ground.legs(*all_legs(ground)).reshape(len(ground), -1)


def timed_paths(ground):
    """The time and the path of each leg that exists."""
    origins, destinations = all_legs(ground)
    times = ground.legs(origins, destinations)
    exists = np.isfinite(times) & (origins != destinations)
    return zip(times[exists], ground.paths(origins[exists], destinations[exists]), strict=True)


def length(path):
    return np.linalg.norm(np.diff(path, axis=0), axis=1).sum()


def assert_survives_saving(ground):
    saved = json.loads(json.dumps(ground.to_json(), allow_nan=False))
    for copy in (ground_from_json(saved), pickle.loads(pickle.dumps(ground))):
        assert np.array_equal(table(copy), table(ground))
        assert (copy.unit, copy.obstructed()) == (ground.unit, ground.obstructed())
        if ground.positions is not None:
            for (_, path), (_, same) in zip(timed_paths(ground), timed_paths(copy), strict=True):
                assert np.array_equal(path, same)
