import re
from pathlib import Path

import pytest

import apiplan
from apiplan import Disruption, Instance, Plan, UnitDown

SEARCHES = ["solve plant.json", "improve plant.json dear.json", "replan plant.json best.json events.json"]


@pytest.fixture(autouse=True)
def events(files):
    Disruption(3, [UnitDown("U", 3, 20)]).write("events.json")


def test_the_command_writes_what_the_library_does(run, monkeypatch):
    monkeypatch.setattr(apiplan, "lower_bound", lambda *_, **__: 1000.0)
    options = "--before dear.json --before-instance hopeless.json --frozen-until 5 --bound 1"
    assert run(f"report plant.json best.json -o report.html {options}").status == 0
    earlier = {"before": Plan.read("dear.json"), "before_instance": Instance.read("hopeless.json")}
    instance, plan = Instance.read("plant.json"), Plan.read("best.json")
    apiplan.write_report(instance, plan, "expected.html", **earlier, frozen_until=5, lower_bound=1000)
    assert Path("report.html").read_bytes() == Path("expected.html").read_bytes()


def test_an_infeasible_plan_gets_a_report(run):
    assert run("report hopeless.json best.json -o report.html --bound 5").status == 1
    assert Path("report.html").stat().st_size > 0


def test_an_infinite_bound_is_put_into_words(run):
    run("solve hopeless.json --bound --work-limit 300 --report report.html")
    assert '<dd class="note">No feasible plan exists</dd>' in Path("report.html").read_text(encoding="utf-8")


def test_the_frozen_zone_may_end_at_a_date(run):
    run("init")
    Plan().write("empty.json")
    for name, end in [("date", "2027-01-05T06:00"), ("time", "30")]:
        run(f"report plant.xlsx empty.json -o {name}.html --frozen-until {end}")
    assert Path("date.html").read_bytes() == Path("time.html").read_bytes()


def causes_in(page):
    return re.findall(r"<li>((?:Proven|Likely): [^<]*)", Path(page).read_text(encoding="utf-8"))


@pytest.mark.parametrize(
    ("now", "option"), [("2027-02-15T06:00", ""), ("2027-01-11", "--now 2027-01-11")], ids=["past", "still to come"]
)
def test_the_causes_are_those_of_the_replan(run, now, option):
    """The template's order SO-2 is due on 22 January, and is late."""
    brief = "--work-limit 5000 --threads 1"
    run("init")
    run(f"solve plant.xlsx -o old.json {brief}")
    Disruption(now, frozen_until="2027-02-18", instance=Instance.read("plant.xlsx")).write("events.json")
    run(f"replan plant.xlsx old.json events.json -o new.json --instance-out updated.json --report replan.html {brief}")
    earlier = "--before old.json --before-instance plant.xlsx"
    assert run(f"report updated.json new.json -o report.html {earlier} --frozen-until 2027-02-18 {option}").status == 0
    assert causes_in("report.html") == causes_in("replan.html") != []
    is_assumed = "before 2027-02-18 00:00 is taken as the past" in Path("report.html").read_text(encoding="utf-8")
    assert is_assumed == (not option)


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ("", "required: -o"),
        ("-o best.json", "is also the plan"),
        ("-o report.pdf", "is an HTML file"),
        ("-o report.html --before-instance plant.json", "needs --before"),
        ("-o report.html --frozen-until soon", "--frozen-until must be a number"),
        ("-o report.html --frozen-until 2027-01-05", "needs the start_date"),
        ("-o report.html --now soon", "--now must be a number"),
        ("-o report.html --now 9 --frozen-until 5", "is before now"),
    ],
)
def test_refusals(run, options, complaint):
    ran = run(f"report plant.json best.json {options}")
    assert (ran.status, Path("report.html").exists()) == (2, False)
    assert complaint in ran.err


@pytest.mark.parametrize("search", SEARCHES)
def test_a_search_writes_its_report(run, search):
    ran = run(f"{search} --work-limit 2000 --threads 1 --report report.html")
    assert (ran.status, "Saved the report to report.html" in ran.err) == (0, True)
    assert ('id="changes"' in Path("report.html").read_text(encoding="utf-8")) == (not search.startswith("solve"))


@pytest.mark.parametrize("search", SEARCHES)
@pytest.mark.parametrize("options", ["--report no/report.html", "--report plant.json", "--report a.html -o a.html"])
def test_a_bad_path_is_refused_before_the_search(run, monkeypatch, search, options):
    monkeypatch.setattr(apiplan, search.split()[0], lambda *_, **__: pytest.fail("the search began"))
    assert run(f"{search} {options}").status == 2
