"""The `ritzfem` command, and `python -m ritzfem`."""

import sys

from ritzfem import _own


def main() -> int:
    return int(_own.module("compare.cli").main())


if __name__ == "__main__":
    sys.exit(main())
