"""Where pickles of the first release look for these."""

from .solving.siting import Siting

__all__ = ["Siting"]
