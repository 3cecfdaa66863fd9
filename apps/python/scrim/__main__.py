#!/usr/bin/env python3
"""The `scrim` command. It hands over to the program in the package, which it does not import."""

import importlib.util
import os
import signal
import sys


def main() -> None:
    package = importlib.util.find_spec("scrim")
    if package is None or package.origin is None:
        sys.exit("scrim: its Python package is missing; install it again")
    program = package.origin.removesuffix("__init__.py") + "bin/scrim"
    os.environ.setdefault("SCRIM_PYTHON", sys.executable)
    for ignored_by_python in (signal.SIGPIPE, signal.SIGXFSZ):
        signal.signal(ignored_by_python, signal.SIG_DFL)
    os.execv(program, [program, *sys.argv[1:]])


if __name__ == "__main__":
    main()
