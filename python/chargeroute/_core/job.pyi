from collections.abc import Sequence
from typing import Literal, TypeAlias, final

import numpy as np
from numpy.typing import NDArray

from .model import Travel

# For each robot: its walk, the level charged up to at each stop (or NaN), and the time before which
# it does not leave each. A pass that is flown backwards is named by its far end.
_Routes: TypeAlias = list[tuple[list[int], list[float], list[float]]]

@final
class Kind:
    """A kind of robot. Without `energy`, a leg takes `draw` times its time.

    `work` has a row for each place: the time of the work that is entered there, the part of that
    on the move, and its energy. An infinite time forbids it.
    """

    def __new__(
        cls,
        travel: Travel,
        *,
        energy: Travel | None,
        draw: float,
        battery: float,
        reserve: float,
        capacity: float,
        launch_time: float,
        launch_energy: float,
        waiting_draw: float,
        work: NDArray[np.float64],
    ) -> Kind: ...

@final
class Job:
    """A problem of the wider model. The last places are the far ends of the tasks `far_ends`.

    Each depot is (recharges, refills, recharge_time, recharge_rate, curve, refill_time, fee,
    plugs), and each robot (start or None, end, charge, kind, load_used, busy_until). With
    `spares`, a robot that serves no task counts for nothing, and need not reach its end.
    """

    def __new__(
        cls,
        kinds: Sequence[Kind],
        *,
        far_ends: NDArray[np.int64],
        load: NDArray[np.float64],
        value: NDArray[np.float64],
        earliest: NDArray[np.float64],
        latest: NDArray[np.float64],
        feature: NDArray[np.int64],
        depots: Sequence[
            tuple[bool, bool, float, float, Sequence[tuple[float, float]], float, float, float]
        ],
        robots: Sequence[
            tuple[int | None, int | Literal["start", "any"], float, int, float, float]
        ],
        shift: float,
        max_recharges: float,
        partial: bool,
        charge_to: float,
        spares: bool = False,
    ) -> Job: ...

def schedule(job: Job, walks: Sequence[Sequence[int]]) -> _Routes:
    """The amounts and waits for given walks, whether or not they are valid."""
