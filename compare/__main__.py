"""`python -m compare` is the `ritzfem` command."""

import sys

from compare.cli import main

if __name__ == "__main__":
    sys.exit(main())
