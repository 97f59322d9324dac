"""`python -m adaptive_lp`."""

import sys

from adaptive_lp.cli import main

if __name__ == "__main__":
    sys.exit(main())
