import json
from pathlib import Path

import pytest

from apiplan import Campaign, Plan


@pytest.mark.parametrize(
    ("line", "complaint"),
    [
        ("", "required: COMMAND"),
        ("slove plant.json", "invalid choice"),
        ("solve", "required: INSTANCE"),
        ("solve plant.json --time 1", "unrecognized arguments: --time"),
        ("--vers", "required: COMMAND"),
        ("solve plant.json --time-limit -1", "0 or more"),
        ("solve plant.json --time-limit nan", "0 or more"),
        ("solve plant.json --time-limit inf", "0 or more"),
        ("solve plant.json --time-limit 5s", "number of seconds"),
        ("solve plant.json --work-limit 1.5", "whole number"),
        ("solve plant.json --threads 0", "from 1 to 256"),
        ("solve plant.json --threads 257", "from 1 to 256"),
        (f"solve plant.json --seed {2**64}", "whole number"),
        ("solve plant.json -q -v", "not allowed with"),
        ("solve missing.json", "missing.json: cannot be read"),
        ("solve .", "cannot be read as an instance"),
        ("solve missing", "missing: cannot be read: no such file"),
        ("solve plant.xlsb", "use .xlsx"),
        ("solve plant.json --decimal ,", "invalid choice"),
        ("solve starter", "write example:starter"),
        ("solve example:startre", 'did you mean "starter"'),
        ("solve best.json", "best.json: "),
        ("improve plant.json missing.json", "missing.json: cannot be read"),
        ("evaluate plant.json missing.json --json", "missing.json: cannot be read"),
        ("examples -o saved.json", "needs the name of an example"),
        ("examples starter -o missing/saved.json", "cannot be written"),
    ],
)
def test_refusals(run, line, complaint):
    ran = run(line)
    assert (ran.status, ran.out) == (2, "")
    assert ran.err.startswith("apiplan: error: ")
    assert complaint in ran.err


def test_all_faults_of_a_file_are_listed(run):
    plant = json.loads(Path("plant.json").read_text())
    plant["processes"][0] |= {"batch_time": 0, "units": ["V"]}
    Path("plant.json").write_text(json.dumps(plant))
    lines = run("solve plant.json").err.splitlines()
    assert lines[0] == "apiplan: error: plant.json: 2 faults"
    assert [line.startswith('  processes[0] "make"') for line in lines[1:]] == [True, True]


def test_a_plan_for_another_plant_is_blamed_on_the_plan_file(run):
    Plan([Campaign("mace", 0, 2)]).write("other.json")
    ran = run("evaluate plant.json other.json")
    assert ran.status == 2
    assert ran.err.startswith('apiplan: error: other.json: campaigns[0]: unknown process "mace"')


@pytest.mark.parametrize("line", ["solve", "solve plant.json", "solve plant.json --work-limit 1 -o"])
def test_control_characters_in_arguments_do_not_reach_the_terminal(run, line):
    ran = run(line, "a\x1b[2Jb")
    assert "a\\u001b[2Jb" in ran.err
    assert "\x1b" not in ran.out + ran.err


def test_ctrl_c_while_reading(run, monkeypatch):
    def interrupt(_):
        raise KeyboardInterrupt

    monkeypatch.setattr("apiplan.Instance.read", interrupt)
    ran = run("solve plant.json")
    assert (ran.status, ran.err) == (130, "apiplan: error: interrupted\n")
