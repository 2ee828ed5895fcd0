#!/usr/bin/env python3
"""SCIP's own command line, run from the library in the pyscipopt wheel, which ships no program."""

import ctypes
import importlib.util
import sys
from pathlib import Path


def main() -> int:
    package = importlib.util.find_spec("pyscipopt")
    if package is None or package.origin is None:
        sys.exit("pyscipopt is not installed")
    library = next(Path(package.origin).parent.parent.glob("pyscipopt.libs/libscip*"))
    arguments = (ctypes.c_char_p * len(sys.argv))(*map(str.encode, sys.argv))
    scip_okay = 1
    return int(ctypes.CDLL(str(library)).SCIPrunShell(len(sys.argv), arguments, None) != scip_okay)


if __name__ == "__main__":
    sys.exit(main())
