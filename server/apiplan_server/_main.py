"""The command `apiplan-server`."""

import asyncio
import os
import sys
from collections.abc import Sequence

from apiplan._model.faults import printable
from apiplan._start import hear_interrupts
from apiplan_server._settings import SettingsError, read_settings


def main(argv: Sequence[str] | None = None) -> int:
    os.environ.setdefault("GRPC_VERBOSITY", "NONE")  # its lines are not JSON; read when grpc is imported
    try:
        settings = read_settings(argv, os.environ)
        from apiplan_server._serving import serve

        hear_interrupts()
        asyncio.run(serve(settings))
    except SettingsError as error:
        print(f"apiplan-server: error: {printable(str(error))}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    return 0
