import sys

from apiplan_server._main import main

if __name__ == "__main__":
    sys.exit(main())
