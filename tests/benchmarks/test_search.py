import pytest

from benchmarks import catalog, runner
from benchmarks.measurement import Job, Measurement, measure, measure_here
from benchmarks.search.__main__ import ROWS, main


@pytest.fixture
def pretend(monkeypatch):
    """Lets every run end with the given figures, and returns the list of the jobs that are asked for."""

    def install(feasible=True, cost=1.0, first=lambda job: 0.01, work=10**6, megabytes=100):
        jobs = []

        def run(job, folder=None):
            jobs.append(job)
            money = cost(job) if callable(cost) else cost
            return Measurement(feasible, money, 1, work, megabytes, [[first(job), money]] if feasible else []), None

        monkeypatch.setattr(runner, "measure", run)
        monkeypatch.setattr(runner, "measure_here", run)
        return jobs

    return install


@pytest.mark.parametrize(("flags", "limit"), [([], "work_limit"), (["--timed"], "time_limit")])
def test_good_runs_meet_every_target(pretend, capsys, flags, limit):
    jobs = pretend()
    assert main(["--plants", "2", *flags]) == 0
    table = capsys.readouterr().out
    assert all(f"| {row} |" in table for row in ROWS)
    assert all(job.options.keys() & {"work_limit", "time_limit"} == {limit} for job in jobs)


@pytest.mark.parametrize(
    ("row", "figures"),
    [
        *((row, {"feasible": False}) for row in ROWS if row != "memory"),
        *((row, {"cost": 1e9}) for row in ("loaded", "planted", "industrial", "ti-hs", "cases", "shifts", "cmo")),
        ("industrial", {"work": 1000}),
        ("industrial", {"first": lambda job: 0.2}),
        ("scaling", {"first": lambda job: 0.5 if "+" in job.instance else 0.01}),
        ("memory", {"megabytes": 151}),
        ("cmo", {"megabytes": 301}),
        ("cmo", {"first": lambda job: 1.1}),
        ("cmo", {"cost": lambda job: 100 + 2 * job.options["seed"]}),
        *(
            ("restated", {"cost": lambda job, form=form: 100.6 if job.instance.endswith(form) else 100})
            for form in ("+resources", "+firm-orders", "+pauses")
        ),
    ],
)
def test_a_missed_target_shows_in_the_table_and_the_status(pretend, capsys, row, figures):
    pretend(**figures)
    assert main([row, "--plants", "1"]) == 1
    assert "**no**" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("figures", "misses"), [({"cost": 101}, 0), ({"cost": 103}, 1), ({"cost": 106}, 2), ({"feasible": False}, 3)]
)
def test_outside_plants_are_judged_by_their_own_list(pretend, tmp_path, capsys, figures, misses):
    (tmp_path / "best.csv").write_text("instance,best\nshop,100\n")
    for name in ("shop", "shop.plan", "shop-h105"):
        (tmp_path / f"{name}.json").touch()
    jobs = pretend(**figures)
    assert main(["outside", "--outside", str(tmp_path)]) == bool(misses)
    assert capsys.readouterr().out.count("**no**") == misses
    assert len(jobs) == 2


@pytest.mark.parametrize(("cost", "misses"), [(103, 0), (104, 1), (106, 2)])
def test_projects_are_solved_with_resources_and_judged_by_their_size(pretend, tmp_path, capsys, cost, misses):
    (tmp_path / "best.csv").write_text("instance,best\nshop,100\nj30_1,100\nj60_1,100\n")
    jobs = pretend(cost=cost)
    assert main(["projects", "--outside", str(tmp_path)]) == bool(misses)
    assert capsys.readouterr().out.count("**no**") == misses
    assert [job.instance for job in jobs] == [f"{tmp_path / name}.json+with-resources" for name in ("j30_1", "j60_1")]


@pytest.mark.parametrize(("cost", "status"), [(101.4, 0), (101.6, 1)])
def test_a_cmo_plant_is_held_to_its_best_known_cost(pretend, monkeypatch, cost, status):
    monkeypatch.setattr(catalog, "rows", lambda path: [{"instance": "cmo-small", "best_known": "100"}])
    pretend(cost=cost)
    assert main(["cmo"]) == status


def test_the_peer_stands_beside_the_search_on_the_small_cmo_plant(pretend, monkeypatch, capsys):
    pretend()
    monkeypatch.setattr(runner.peer, "measure", lambda *_: (Measurement(True, 7e6, 20, 0, 0, []), None))
    assert main(["cmo", "--plants", "2", "--cpsat", __file__]) == 0
    assert capsys.readouterr().out.count("20 s | 7.000 M |") == 1


def test_all_worked_cases_are_run(pretend):
    jobs = pretend()
    main(["cases"])
    assert len({catalog.load(job.instance).name for job in jobs}) == 11


@pytest.mark.parametrize("words", ["outside", "projects", "nothing", "--seeds 0", "--outside nowhere"])
def test_bad_arguments_are_refused(words):
    with pytest.raises(SystemExit, match="2"):
        main(words.split())


def test_a_run_stops_at_a_cost_that_is_low_enough():
    options = {"work_limit": 10**9, "time_limit": 30, "threads": 1, "seed": 0, "until_cost": 1e12}
    figures, _ = measure_here(Job("starter", options))
    assert figures.feasible
    assert figures.seconds < 15


def test_peak_memory_leaves_out_that_of_the_caller(tmp_path):
    ballast = b"x" * 300_000_000
    figures, _ = measure(Job("starter", {"work_limit": 100, "threads": 1, "seed": 0, "solves": 2}), tmp_path)
    assert 10 < figures.peak_megabytes < len(ballast) / 1e6
