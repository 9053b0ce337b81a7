import pytest

import apiplan
from benchmarks import catalog, dissertation


def test_the_table_sets_measured_gaps_beside_the_published_ones(monkeypatch, capsys):
    published = {"instance": "ti-hs-1111", "best_known": "50000", "thesis_mean": "51000", "thesis_seconds": "74"}
    monkeypatch.setattr(catalog, "rows", lambda _: [published])
    assert dissertation.main(["--runs", "2", "--work-limit", "3000"]) == 0
    instance = apiplan.example("ti-hs-1111")
    costs = [apiplan.solve(instance, method="dissertation", work_limit=3000, threads=1, seed=s).cost for s in (0, 1)]
    best, mean, _, theirs, seconds = map(float, capsys.readouterr().out.splitlines()[1].split()[2:])
    expected = (min(costs) / 500 - 100, sum(costs) / 1000 - 100, 2, 74)
    assert (best, mean, theirs, seconds) == pytest.approx(expected, abs=0.006)
