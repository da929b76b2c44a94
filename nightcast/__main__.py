"""`python -m nightcast`."""

import sys

from nightcast.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
