import re
from pathlib import Path

import pytest

from apiplan import Disruption, Instance
from apiplan._cli.main import main
from apiplan._formats.tables import schema
from apiplan._formats.tables.schema import plan_schema
from apiplan._formats.template import template_instance
from tests.tables.support import folder

TEXT = (Path(__file__).parents[2] / "docs" / "tables.md").read_text(encoding="utf-8")


def block(language):
    return re.search(f"```{language}\n(.*?)```", TEXT, re.DOTALL)[1]


@pytest.mark.parametrize(
    "table",
    [
        *(table for table in schema.INSTANCE_TABLES if table not in schema.MATRICES),
        *plan_schema.PLAN_TABLES,
        *plan_schema.EVALUATION_TABLES,
    ],
    ids=lambda table: table.name,
)
def test_each_column_is_listed_and_bold_if_required(table):
    line = re.search(rf"^\| `{table.name}` \|(.*)", TEXT, re.MULTILINE)[1]
    assert set(table.by_name) <= set(re.findall(r"`(\w+)`", line))
    assert re.findall(r"\*\*`(\w+)`", line) == [column.name for column in table.columns if column.required]


def test_the_commands_run_without_a_warning(capsys):
    for line in block("sh").splitlines():
        assert main(line.replace("--time-limit 3", "--work-limit 5000 --threads 1").split()[1:]) == 0
    assert "warning" not in capsys.readouterr().err
    Path("news.csv").write_text(block("csv"))
    instance = template_instance()
    assert Disruption.read("news.csv", instance=instance) == Disruption.read("plant.xlsx", instance=instance)


def test_the_tables_of_a_real_plant_make_one():
    tables = {
        name: "\n".join(line.strip("|").replace(" | ", "|") for line in body.splitlines() if "---" not in line)
        for name, body in re.findall(r"the\s+table\s+`(\w+)`:\n\n((?:\|.*\n)+)", TEXT)
    }
    units = "unit,calendar\n" + "".join(f"{unit},two shifts\n" for unit in ("R-101", "R-102", "F-201", "D-301"))
    instance = Instance.read(folder(units=units, products="product\nAlpha API\n", outputs=None, demand=None, **tables))
    assert [process.cycle_time for process in instance.processes] == [20, 20, 20]
    assert [(order.late_cost, order.lost_cost) for order in instance.sales_orders] == [(5000, None), (400, 60000)]
    assert [len(calendar.closed) for calendar in instance.calendars] == [2, 1]


def test_the_python_example_runs():
    names = {}
    exec(block("python"), names)
    assert names["plan"] == names["result"].plan
