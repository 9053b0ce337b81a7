import json

import numpy as np
import pytest

from apiplan._model import Costs, Evaluation, Instance, Plan
from tests.model.samples import error_of, plan, plant


@pytest.fixture
def path(tmp_path):
    return tmp_path / "data.json"


@pytest.mark.parametrize(("cls", "data"), [(Instance, plant({"interest_rate": 1 / 3})), (Plan, plan())])
def test_a_file_holds_exactly_the_data(path, cls, data):
    cls.from_dict(data).write(path)
    assert json.loads(path.read_bytes()) == data
    assert cls.read(str(path)) == cls.from_dict(data)


def test_a_plan_has_a_row_a_line_under_its_evaluation(path):
    empty = np.zeros((0, 1))
    evaluation = Evaluation(
        costs=Costs(5), violations=(), stock=empty, expired=empty, load=empty, product_ids=(), unit_ids=()
    )
    Plan.from_dict(plan()).write(path, evaluation)
    assert next(iter(json.loads(path.read_bytes()).items())) == ("evaluation", evaluation.to_dict())
    assert '    {"process": "dry", "start": 0, "batches": 4}' in path.read_text().splitlines()
    assert Plan.read(path) == Plan.from_dict(plan())


@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_any_unicode_encoding_is_read(path, encoding, mark):
    path.write_bytes((mark + json.dumps(plant(), ensure_ascii=False, indent=1).replace("\n", "\r\n")).encode(encoding))
    assert Instance.read(path) == Instance.from_dict(plant())


def test_a_number_as_an_id_keeps_its_spelling(path):
    path.write_text('{"campaigns": [{"process": 4001.1}, {"process": 4001.10}, {"process": 12345678901234567890}]}')
    assert [campaign.process for campaign in Plan.read(path).campaigns] == ["4001.1", "4001.10", "12345678901234567890"]


def test_brackets_in_text_are_not_nesting(path):
    data = plant({"name": "\\", "description": '"' + "[" * 200})
    path.write_text(json.dumps(data))
    assert Instance.read(path).description == data["description"]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b" \n", "the file is empty"),
        (b"null", "must be a JSON object, not null"),
        (b'{"orders": [', "line 1, column 13: not valid JSON: the file ends too early"),
        (b'{"orders": [],\n}', "remove the comma"),
        (b"// note\n{}", "comments are not allowed"),
        (b"```json\n{}\n```", "Markdown fence"),
        (b"{'orders': []}", "double quotes"),
        (b'{"orders": [{"quantity": 1,5}]}', "decimal point"),
        (b'{"orders": [] "campaigns": []}', "expecting ',' delimiter at `\"campaigns\""),
        (b'{"a": "x\ny"}', "invalid control character at `\\n`"),
        (b'{\n"note": "S\xfcd"}', "line 2 is not UTF-8 text (byte 0xfc); save the file as UTF-8"),
        ("{}".encode("utf-16") + b"x", "not UTF-16 text"),
        (b"PK\x03\x04rest", "a workbook"),
        (b"[" * 100_000, "nested deeper than the limit of 64"),
        (b'{"orders": [{"product": "a", "quantity": NaN}]}', "orders[0]: quantity must be a finite number"),
        (b'{"orders": [{"product": "a", "period": ' + b"9" * 5000 + b"}]}", "orders[0]: period must be a finite"),
        (b'{"orders": [{"product": "a", "period": 1, "period": 2}]}', "orders[0]: period is given twice"),
    ],
    ids=lambda value: ascii(value)[:30],
)
def test_a_bad_file_is_named_with_the_cause(path, content, words):
    path.write_bytes(content)
    message = str(error_of(Plan.read, path))
    assert message.startswith(f"{path}: ")
    assert words in message
