"""Settings for a Python that does one job and ends, as a command or a button's does."""

import atexit
import gc
import os


def tune_for_one_job() -> None:
    """Trade settings that suit a long-lived Python for a quicker start and exit."""
    # Nothing here multiplies large matrices, and starting OpenBLAS's threads takes time.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports make many objects that all live to the end, so searching them for garbage is waste.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
