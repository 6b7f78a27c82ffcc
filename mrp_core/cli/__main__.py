"""`python -m mrp_core.cli` is `mrp`."""

import sys

from mrp_core.cli import main

if __name__ == "__main__":
    sys.exit(main())
