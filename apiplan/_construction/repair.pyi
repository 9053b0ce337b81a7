from apiplan._construction.scheduler import Scheduler
from apiplan._core.jobs import Jobs

def load_repaired(scheduler: Scheduler, jobs: Jobs) -> None: ...
