"""Amounts as a message gives them: told apart, or rounded so that they can be typed back."""

from __future__ import annotations

from collections.abc import Callable

from ..problem import Problem

SIGNIFICANT_DIGITS = 4


def battery_unit(problem: Problem) -> str:
    return (problem.energy_unit if problem.counts_energy else problem.unit) or ""


def apart(more: float, less: float, show: Callable[[float], str], unit: str) -> tuple[str, str]:
    """Two amounts, with as many digits as it takes to tell them apart."""
    if show(more) != show(less):
        return show(more), show(less)
    digits = next((n for n in range(4, 17) if f"{more:.{n}g}" != f"{less:.{n}g}"), 17)
    return f"{more:.{digits}g} {unit}".rstrip(), f"{less:.{digits}g} {unit}".rstrip()


def rounded_up(amount: float) -> float:
    """To a few digits, but never beyond the next whole number."""
    from decimal import ROUND_CEILING, Decimal  # Seldom needed, and slow to load.

    # The margin drops the noise of floating point, and is less than any rule's own tolerance.
    exact = Decimal(amount * (1 - 1e-14))
    step = Decimal(10) ** min(exact.adjusted() + 1 - SIGNIFICANT_DIGITS, 0)
    return float((exact / step).to_integral_value(ROUND_CEILING) * step)


def as_typed(amount: float, unit: str | None) -> str:
    """Rounded up, in a form that a flag takes."""
    amount = rounded_up(amount)
    return (f"{amount:.17g}" if amount.is_integer() else repr(amount)) + (unit or "")
