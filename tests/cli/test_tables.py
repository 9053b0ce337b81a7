from pathlib import Path

import openpyxl
import pytest

from apiplan import Instance, Plan
from apiplan._formats.template import template_instance

QUICK = "--work-limit 2000 --threads 1"


def test_init_writes_a_workbook_that_explains_itself(run):
    assert run("init").status == 0
    assert Instance.read("plant.xlsx") == template_instance()
    book = openpyxl.load_workbook("plant.xlsx")
    explained = {row[1] for row in book["guide"].values if row[3]}
    for sheet in book.worksheets[2:]:
        headings = [cell for cell in sheet[1] if isinstance(cell.value, str)]
        assert sheet.freeze_panes
        assert all(cell.comment.text and cell.value in explained for cell in headings)


@pytest.mark.parametrize("path", ["mine.xlsx", "mine", "mine.json"])
def test_init_replaces_nothing_unasked(run, path):
    run(f"convert plant.json {path}")
    ran = run(f"init {path}")
    assert (ran.status, Instance.read(path)) == (2, Instance.read("plant.json"))
    assert "--force" in ran.err
    assert (run(f"init {path} --force").status, Instance.read(path)) == (0, template_instance())


def test_convert_goes_round(run):
    for source, target in [("plant.json", "a.XLSX"), ("a.XLSX", "b"), ("b", "v1.2/"), ("v1.2", "c.json")]:
        assert run(f"convert {source} {target} -q").status == 0
    assert Path("c.json").read_bytes() == Path("plant.json").read_bytes()
    assert "is also the source" in run("convert b ./b/").err
    assert "one CSV file cannot hold an instance" in run("convert b d.csv").err


@pytest.mark.parametrize("plan", ["plan.xlsx", "plan"])
def test_every_command_takes_tables(run, plan):
    run("convert plant.json plant")
    Path("news.csv").write_text("event;start;end;unit\nnow;3\nunit_down;3;20,5;U\n")
    for line in [
        f"solve plant -o {plan} {QUICK}",
        f"improve plant {plan} -o {plan} {QUICK}",
        f"evaluate plant {plan}",
        f"explain plant {plan}",
        f"replan plant {plan} news.csv -o new-{plan} --instance-out updated.xlsx {QUICK}",
        f"diff plant {plan} new-{plan} --after-instance updated.xlsx",
    ]:
        ran = run(line)
        assert (ran.status, "warning" in ran.err) == (0, False), ran.err
    assert Instance.read("updated.xlsx").shutdowns[0].end == 20.5
    assert sum(campaign.batches for campaign in Plan.read(f"new-{plan}").campaigns) == 2


def test_the_option_that_a_message_names_settles_it(run):
    Path("mine.csv").write_text("process;start;batches;note\nmake;1,250;2;soon\n")
    ran = run("evaluate plant.json mine.csv")
    assert ran.status == 2
    assert 'apiplan: warning: mine.csv: row 1, column D: the unknown column "note"' in ran.err
    assert "--decimal comma for 1.25" in ran.err
    assert [run(f"evaluate plant.json mine.csv --decimal {mark}").status for mark in ("comma", "point")] == [0, 1]


def test_what_only_a_replan_finds_is_traced_to_its_cell(run):
    Path("news.csv").write_text("event,start,end,unit\nnow,3\nunit_down,3,20,V\n")
    assert 'news.csv: row 3, column D: unknown unit "V"' in run("replan plant.json best.json news.csv").err
    Path("news.csv").write_text("event,start\nnow,3\n")
    Path("mine.csv").write_text("process,start,batches,pin_start\nmake,10,1,x\nmake,10,1,x\n")
    assert "mine.csv: row 3" in run("replan plant.json mine.csv news.csv").err
