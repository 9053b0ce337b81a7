from apiplan._core.schedule import Schedule
from apiplan._core.tables import Floats
from apiplan._core.workload import Workload

class Scheduler:
    schedule: Schedule
    def __init__(self, schedule: Schedule, workload: Workload) -> None: ...
    def complete(self, levels: Floats, haste: Floats, thrift: float) -> int | None: ...
