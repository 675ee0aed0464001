"""Handing freed memory back to the system."""

import ctypes
import sys


def release() -> None:
    """The C library keeps what the search's threads have freed, and no other thread can use it."""
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)
