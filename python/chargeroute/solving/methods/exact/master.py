"""The linear programme over the paths found so far, solved by HiGHS."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import chain
from math import inf
from typing import Any, NamedTuple

import highspy
import numpy as np
from scipy import sparse

from ....base.arrays import Floats
from .clock import Clock
from .network import Mask, Network
from .rows import Row

#: A column: the nodes of a trip, or of a single arc.
Path = tuple[int, ...]

#: HiGHS has absolute tolerances, so it sees costs in units that make a plan cost about this.
SCALED_COST = 1e4
DUAL_SIMPLEX, PRIMAL_SIMPLEX = 1, 4


class Unsolved(Exception):
    """HiGHS could not solve a linear programme."""


class Solution(NamedTuple):
    value: float
    #: How much of each path is used, and how much of the rows is left unmet at a penalty.
    shares: Floats
    unmet: float
    duals: Floats
    #: A route costs at least `base` plus the `prices` of its arcs, whatever the duals are.
    base: float
    prices: Floats


class Master:
    """Rows may go unmet at a penalty, so that there always is a solution."""

    def __init__(self, network: Network, allowed: Mask, magnitude: float, clock: Clock) -> None:
        self.network, self.allowed, self.clock = network, allowed, clock
        self.unit = magnitude / SCALED_COST
        self.penalty = SCALED_COST / 4
        self.rows: list[Row] = []
        self.paths: list[Path] = []
        self._known: set[Path] = set()
        self._weights = sparse.csr_matrix((0, network.nodes**2))
        self._arcs = sparse.csr_matrix((0, network.nodes**2))
        self._weights_by_arc = self._weights.T.tocsr()
        self._costs = self._lows = self._highs = np.zeros(0)
        self._is_path = np.zeros(0, dtype=bool)
        self._solver: Any = highspy.Highs()
        self._solver.setOptionValue("output_flag", False)
        self._solver.setOptionValue("presolve", "off")
        self._method = DUAL_SIMPLEX

    def add_rows(self, rows: Sequence[Row]) -> None:
        weights = self._matrix(rows)
        lows, highs = np.array([(row.low, row.high) for row in rows], dtype=float).T
        self._pass_rows(weights, lows, highs)
        too_low, too_high = np.flatnonzero(lows > -inf), np.flatnonzero(highs < inf)
        unmet = np.concatenate([too_low, too_high]) + len(self.rows)
        signs = np.repeat([1.0, -1.0], [len(too_low), len(too_high)])
        self._pass_columns(np.full(len(unmet), self.penalty), np.arange(len(unmet)), unmet, signs)
        self._is_path = np.append(self._is_path, np.zeros(len(unmet), dtype=bool))
        self.rows += rows
        self._weights = sparse.vstack([self._weights, weights], format="csr")
        self._weights_by_arc = self._weights.T.tocsr()
        self._lows, self._highs = np.append(self._lows, lows), np.append(self._highs, highs)
        self._method = DUAL_SIMPLEX

    def add_paths(self, paths: Iterable[Path]) -> bool:
        """Tell whether any of them was new."""
        new = [path for path in dict.fromkeys(paths) if path not in self._known]
        if not new:
            return False
        network = self.network
        legs = np.array([len(path) - 1 for path in new])
        nodes, lasts = np.fromiter(chain.from_iterable(new), np.int64), np.cumsum(legs + 1) - 1
        numbers = np.delete(nodes[:-1] * network.nodes + nodes[1:], lasts[:-1])
        layout = (np.ones(len(numbers)), numbers, np.append(0, np.cumsum(legs)))
        arcs = sparse.csr_matrix(layout, shape=(len(new), network.nodes**2))
        rates = network.rate[nodes[lasts]] * (legs > 1)
        costs = arcs @ network.cost + rates * (arcs @ network.energy)
        columns = arcs @ self._weights_by_arc
        self._pass_columns(costs / self.unit, columns.indptr[:-1], columns.indices, columns.data)
        self._is_path = np.append(self._is_path, np.ones(len(new), dtype=bool))
        self._arcs = sparse.vstack([self._arcs, arcs], format="csr")
        self._costs = np.append(self._costs, costs)
        self._method = PRIMAL_SIMPLEX if self.paths else DUAL_SIMPLEX
        self.paths += new
        self._known.update(new)
        return True

    def keep_paths(self, is_kept: Mask) -> None:
        columns = np.flatnonzero(self._is_path)[~is_kept]
        self._solver.deleteCols(len(columns), columns.astype(np.int32))
        self._is_path = np.delete(self._is_path, columns)
        self._arcs, self._costs = self._arcs[is_kept], self._costs[is_kept]
        self.paths = [self.paths[index] for index in np.flatnonzero(is_kept)]
        self._known = set(self.paths)

    def raise_penalty(self) -> None:
        self.penalty *= 10
        columns = np.flatnonzero(~self._is_path).astype(np.int32)
        self._solver.changeColsCost(len(columns), columns, np.full(len(columns), self.penalty))

    def solve(self) -> Solution:
        if not self._run(self._method):
            self._solver.clearSolver()
            if not self._run(DUAL_SIMPLEX):
                raise Unsolved
        found = self._solver.getSolution()
        values, duals = np.array(found.col_value), np.array(found.row_dual) * self.unit
        sides = np.where(duals > 0, self._lows, self._highs)
        duals[np.isinf(sides)] = sides[np.isinf(sides)] = 0
        prices = self.network.cost - self._weights_by_arc @ duals
        if not np.isfinite(prices).all():
            raise Unsolved
        prices[~self.allowed] = inf
        value = self._solver.getObjectiveValue() * self.unit
        unmet = values[~self._is_path].sum()
        return Solution(value, values[self._is_path], unmet, duals, duals @ sides, prices)

    def flow(self, solution: Solution) -> Floats:
        flow: Floats = self._arcs.T @ solution.shares.clip(min=0)
        return flow

    def reduced_costs(self, solution: Solution, allowed: Mask) -> Floats:
        """For each path; infinite if it uses an arc that is not `allowed`."""
        reduced: Floats = self._costs - self._arcs @ (self._weights_by_arc @ solution.duals)
        reduced[self._arcs @ ~allowed > 0] = inf
        return reduced

    def value_with(self, row: Row) -> float:
        """The value that one more row would give, were there no other paths."""
        basis = self._solver.getBasis()
        weights = np.zeros(self.network.nodes**2)
        weights[row.arcs] = row.weights
        entries = self._arcs @ weights
        columns = np.flatnonzero(self._is_path)[entries != 0].astype(np.int32)
        self._solver.addRow(row.low, row.high, len(columns), columns, entries[entries != 0])
        value = self._solver.getObjectiveValue() * self.unit if self._run(DUAL_SIMPLEX) else inf
        self._solver.deleteRows(1, np.array([len(self.rows)], dtype=np.int32))
        self._solver.setBasis(basis)
        return float(value)

    def _run(self, method: int) -> bool:
        self._solver.setOptionValue("simplex_strategy", method)
        self._solver.setOptionValue("time_limit", self._solver.getRunTime() + self.clock.left())
        self._solver.run()
        self.clock.left()
        return bool(self._solver.getModelStatus() == highspy.HighsModelStatus.kOptimal)

    def _matrix(self, rows: Sequence[Row]) -> Any:
        arcs = np.concatenate([row.arcs for row in rows])
        weights = np.concatenate([row.weights for row in rows]) * self.allowed[arcs]
        starts = np.cumsum([0, *(len(row.arcs) for row in rows)])
        matrix = sparse.csr_matrix(
            (weights, arcs, starts), shape=(len(rows), self.network.nodes**2)
        )
        matrix.eliminate_zeros()
        return matrix

    def _pass_rows(self, weights: Any, lows: Floats, highs: Floats) -> None:
        rows = (self._arcs @ weights.T).T.tocsr()
        columns = np.flatnonzero(self._is_path)[rows.indices].astype(np.int32)
        self._solver.addRows(len(lows), lows, highs, rows.nnz, rows.indptr[:-1], columns, rows.data)

    def _pass_columns(self, costs: Floats, starts: Any, rows: Any, values: Floats) -> None:
        count = len(costs)
        lows, highs = np.zeros(count), np.full(count, inf)
        starts, rows = starts.astype(np.int32), rows.astype(np.int32)
        self._solver.addCols(count, costs, lows, highs, len(values), starts, rows, values)
