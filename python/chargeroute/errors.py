"""Where pickles and warning filters of the first release look for these."""

from .base.errors import ChargerouteError, ChargerouteWarning, Infeasible, InputError, InvalidPlan

__all__ = ["ChargerouteError", "ChargerouteWarning", "Infeasible", "InputError", "InvalidPlan"]
