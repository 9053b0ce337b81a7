"""Makes `python -m apiplan` the same as `apiplan`."""

import sys

from apiplan._cli.main import main

if __name__ == "__main__":
    sys.exit(main())
