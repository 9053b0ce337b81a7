import json

from apiplan import Instance, example, example_names


def test_the_list(run):
    rows = [line.split() for line in run("examples").out.splitlines()]
    assert rows[0] == ["name", "units", "products", "processes", "periods"]
    assert tuple(row[0] for row in rows[1:]) == example_names()
    assert ["ti-1", "11", "59", "59", "312"] in rows


def test_the_list_as_json(run):
    listed = json.loads(run("examples --json").out)["examples"]
    assert {"name": "ti-2a", "units": 12, "products": 86, "processes": 79, "periods": 72} in listed


def test_one_example_is_described_printed_or_saved(run):
    starter = example("starter")
    assert starter.description[:40] in run("examples starter").out
    assert Instance.from_dict(json.loads(run("examples starter --json").out)) == starter
    assert run("examples example:starter -o saved.json").status == 0
    assert Instance.read("saved.json") == starter
