"""Starts the wheel's `sofm` program. It stands outside the package, so as not to load NumPy."""

import os
import signal
import sys


def main() -> None:
    # Python ignores this signal, and the program would inherit that.
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    os.execv(os.path.join(os.path.dirname(__file__), "sofm_tsp", "sofm"), ["sofm", *sys.argv[1:]])
