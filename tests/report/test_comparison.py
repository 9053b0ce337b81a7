from concurrent.futures import ThreadPoolExecutor

import pytest

import apiplan
from apiplan import DemandScaled, PricesScaled, Scenario, UnitRemoved


def test_the_page_of_a_comparison_has_a_dot_for_each_seed(visit, tmp_path):
    names = ["</script><b>dear</b>", "boom", "typo"]
    changes = [PricesScaled(2), DemandScaled(30), UnitRemoved("<i>")]
    scenarios = [Scenario(name, [change]) for name, change in zip(names, changes, strict=True)]
    with ThreadPoolExecutor(2) as executor:
        options = {"seeds": 2, "work_per_run": 1_000, "executor": executor}
        comparison = apiplan.solve_scenarios(apiplan.example("starter"), scenarios, **options)
    comparison.write_report(tmp_path / "page.html")
    reader = visit(tmp_path / "page.html", 900)
    reader.page.wait_for_selector(".main-svg .point")

    assert [row[0] for row in reader.rows("summary-table")] == ["base", *names]
    assert 'unknown unit "<i>"' in reader.rows("summary-table")[3][-1]
    assert reader.texts(".ytick") == ["base", names[0], "boom ✖"]
    base, dear = comparison.results[:2]
    drawn = reader.page.evaluate("document.querySelector('.chart').data[0].x")
    assert drawn == pytest.approx([cost - base.cost for cost in base.seed_costs + dear.seed_costs])
