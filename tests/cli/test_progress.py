import threading
import time
from types import SimpleNamespace

from apiplan._cli.progress import Progress


class Notes:
    quiet = is_live = False

    def __init__(self):
        self.lines = []
        self.second_line = threading.Event()

    def note(self, text):
        self.lines.append(text)
        if len(self.lines) == 2:
            self.second_line.set()

    def status(self, text):
        assert not text


def test_without_a_terminal_many_better_plans_make_few_lines(monkeypatch):
    clock, console = [1.0], Notes()
    monkeypatch.setattr(time, "monotonic", lambda: clock[0])
    with Progress(console, started=0.0, time_limit=60) as progress:
        for cost in range(2000, 1000, -1):
            progress(SimpleNamespace(cost=cost))
        clock[0] = 11.0
        console.second_line.wait(60)
    assert console.lines == ["1.0 s  first feasible plan: cost 2,000.00", "11.0 s  best cost 1,001.00, found at 1.0 s"]
