"""What the command must settle before NumPy loads. A program that imports us is left as it is."""

import gc
import os

from . import interrupts

if interrupts.is_command():
    interrupts.exit_at_once()
    # OpenBLAS would start a thread that spins on every core, whatever --threads says.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports make little garbage, and looking for it every 700 objects slows them by a tenth.
    gc.set_threshold(50_000)
