"""What only a real process shows: signals, terminals, pipes and encodings."""

import json
import os
import re
import signal
from contextlib import suppress
from pathlib import Path

import pytest

import apiplan
from apiplan import Plan, evaluate, example

pty = pytest.importorskip("pty")
termios = pytest.importorskip("termios")

#: Each test ends this search itself, long before its limit.
LONG = "example:ti-hs-2233 -o plan.json --time-limit 120 --threads 1"


@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM"])
def test_a_signal_stops_the_search_and_saves_the_best_plan(start, name):
    process = start(f"solve {LONG} --json")
    assert re.fullmatch(rb"[\d.]+ s  first feasible plan: cost [\d,.]+\n", process.stderr.readline())
    process.send_signal(getattr(signal, name))
    printed = json.loads(process.communicate()[0])
    assert (process.returncode, printed["stopped_by"]) == (0, "interrupted")
    assert evaluate(example("ti-hs-2233"), Plan.read("plan.json")).total_cost == printed["total_cost"]


def watch(start, line, columns, enough):
    """Show stderr on a terminal until `enough(frames)`, then press Ctrl-C. Returns all that was shown."""
    screen, device = pty.openpty()
    termios.tcsetwinsize(device, (24, columns))
    process = start(line, {"TERM": "xterm"}, stderr=device)
    os.close(device)
    shown, pressed = "", False
    with suppress(OSError):  # how Linux tells that the process has left the terminal
        while chunk := os.read(screen, 4096):
            shown += chunk.decode()
            if not pressed and enough(shown.split("\r")[:-1]):
                process.send_signal(signal.SIGINT)
                pressed = True
    os.close(screen)
    assert (pressed, process.wait()) == (True, 0), shown
    return shown


def test_the_live_line_ticks_without_a_better_plan_and_is_wiped_at_the_end(start):
    def one_plan_at_two_times(frames):
        seen = set(re.findall(r"([\d.]+) of 120 s  (best cost [\d,.]+, found at [\d.]+ s)", "\n".join(frames)))
        return len(seen) > len({state for _, state in seen})

    shown = watch(start, f"solve {LONG}", 100, one_plan_at_two_times)
    assert re.search(r"\(Ctrl-C stops\) *\r +\rSaved the plan to plan.json\r\n$", shown)
    assert shown.count("\n") == 1


def test_the_live_line_fits_a_narrow_terminal(start):
    shown = watch(start, f"solve {LONG}", 20, lambda frames: len(frames) > 2)
    assert {len(frame) for frame in shown.split("\r")[1:-2]} == {19}


@pytest.mark.parametrize(("plan", "status"), [("best.json", 0), ("early.json", 1)])
def test_a_closed_pipe_is_no_error(start, plan, status):
    reader, writer = os.pipe()
    os.close(reader)
    process = start(f"evaluate plant.json {plan}", stdout=writer)
    os.close(writer)
    assert (process.communicate()[1], process.returncode) == (b"", status)


def test_the_plan_is_saved_though_nobody_reads_stdout_or_stderr(start):
    reader, writer = os.pipe()
    os.close(reader)
    process = start("solve plant.json -o plan.json --work-limit 50", stdout=writer, stderr=writer)
    os.close(writer)
    assert process.wait() == 0
    assert Plan.read("plan.json").campaigns


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
def test_a_full_disk_behind_stdout_is_an_error(start):
    with Path("/dev/full").open("wb") as full:
        process = start("evaluate plant.json best.json --json", stdout=full)
    assert process.communicate()[1].startswith(b"apiplan: error: stdout: cannot be written")
    assert process.returncode == 2


def test_ids_are_escaped_for_a_stdout_that_is_not_utf_8(start):
    for file in map(Path, ["plant.json", "early.json"]):
        file.write_text(file.read_text().replace('"make"', json.dumps("Rührer\x1b[0m")))
    out, err = start("evaluate plant.json early.json", {"PYTHONIOENCODING": "ascii"}).communicate()
    assert err == b""
    assert rb'"R\xfchrer\u001b[0m"' in out


def test_verbose_logs_to_stderr_and_leaves_json_alone(start):
    out, err = start("solve plant.json --work-limit 50 --json --verbose").communicate()
    assert json.loads(out)["feasible"]
    assert any("event" in json.loads(line) for line in err.splitlines() if line.startswith(b"{"))


def test_json_and_the_plan_file_cannot_share_stdout(start):
    process = start("solve plant.json --work-limit 50 --json -o /dev/stdout")
    out, err = process.communicate()
    assert (process.returncode, out) == (2, b"")
    assert b"is also stdout" in err


def test_version(run):
    ran = run("--version")
    assert (ran.status, ran.out) == (0, f"apiplan {apiplan.__version__}\n")
