import re
from pathlib import Path

import pytest

from apiplan import Disruption
from apiplan._cli.main import main
from apiplan._formats.tables import schema
from apiplan._formats.template import template_instance

TEXT = (Path(__file__).parents[2] / "docs" / "tables.md").read_text(encoding="utf-8")


def block(language):
    return re.search(f"```{language}\n(.*?)```", TEXT, re.DOTALL)[1]


@pytest.mark.parametrize(
    "table",
    [schema.SETTINGS, *schema.INSTANCE_LISTS, *schema.PLAN_TABLES, *schema.EVALUATION_TABLES],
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


def test_the_python_example_runs():
    names = {}
    exec(block("python"), names)
    assert names["plan"] == names["result"].plan
