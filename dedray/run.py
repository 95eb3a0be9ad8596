"""`python -m dedray.run`, the same as `dedray run`."""

import sys

from dedray.cli.main import main

if __name__ == "__main__":
    sys.exit(main(["run", *sys.argv[1:]]))
