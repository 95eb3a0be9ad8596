"""`python -m dedray`, the same as `dedray`."""

import sys

from dedray.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
