import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import apiplan

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), *sorted(ROOT.glob("clients/*/README.md"))]


def blocks(page, language):
    text = (ROOT / "docs" / f"{page}.md").read_text(encoding="utf-8")
    return "".join(re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL))


def run_commands(page, folder):
    script = re.sub(r"--time(-limit|-per-run) \d+", r"--work\1 20000", blocks(page, "sh"))
    env = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    return subprocess.run(["sh", "-e", "-c", script], cwd=folder, env=env, capture_output=True, text=True, check=True)


@pytest.mark.parametrize(
    ("page", "printed"),
    [
        ("python", "synthesis"),
        ("bounds", "optimum"),
        ("exact", "at most 1 campaign of each process is feasible, and this one has more"),
        ("promising", "2027"),
        ("replanning", "changes"),
        ("scenarios", "second reactor"),
        ("tracing", "loses"),
    ],
)
def test_the_python_examples_run(capsys, tmp_path, monkeypatch, page, printed):
    monkeypatch.chdir(tmp_path)
    names = {}
    code = blocks(page, "python")
    exec(re.sub(r"(?m)^(?!.*lower_bound)(.*)time(_limit|_per_run)=[\d.]+", r"\1work\2=20000", code), names)
    assert names["result"].feasible
    assert printed in capsys.readouterr().out


def test_the_walk_through_a_breakdown_prints_what_it_shows(tmp_path):
    run = run_commands("replanning", tmp_path)
    for line in blocks("replanning", "text").splitlines():
        assert re.sub(r"\.\d+", "", line) in re.sub(r"\.\d+", "", run.stdout)


def test_the_walk_through_a_month_prints_what_it_shows(tmp_path):
    printed = run_commands("month", tmp_path).stdout
    assert [line for line in blocks("month", "text").splitlines() if line not in printed] == []


def test_the_page_on_promising_runs(tmp_path):
    assert "What stands in the way" in run_commands("promising", tmp_path).stdout


def test_the_page_on_scenarios_runs(tmp_path):
    printed = run_commands("scenarios", tmp_path).stdout
    assert [line[:14] for line in printed.splitlines()] == [
        line[:14] for line in blocks("scenarios", "text").splitlines()
    ]
    study = apiplan.Study.from_dict(
        json.loads(blocks("scenarios", "json")), instance=apiplan.Instance.read(tmp_path / "plant.xlsx")
    )
    assert study.scenarios[1].name == "demand (factor 1.1)"


def test_the_page_on_tracing_prints_what_it_shows(tmp_path):
    for name, text in zip(("plant.json", "plan.json"), blocks("tracing", "json").split("\n}\n"), strict=False):
        (tmp_path / name).write_text(text + "}")
    printed = run_commands("tracing", tmp_path).stdout
    assert [line for line in blocks("tracing", "text").splitlines() if line not in printed] == []


def test_the_tutorial_runs(tmp_path):
    (tmp_path / "events.csv").write_text(blocks("tutorial", "csv"))
    run = run_commands("tutorial", tmp_path)
    assert "warning" not in run.stderr
    assert run.stdout.count("Feasible plan") == 4
    assert 'id="changed-campaigns"' in (tmp_path / "changes.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / name if name else page
        assert target.exists(), name
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]
