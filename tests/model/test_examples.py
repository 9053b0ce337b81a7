from dataclasses import replace

import pytest

from apiplan._examples import example, example_names
from apiplan._model import stock_values
from tests.model.samples import error_of


def test_every_example_loads():
    names = example_names()
    assert names[:5] == ("cmo-small", "starter", "ti-1", "ti-2a", "ti-2b")
    assert len({example(name) for name in names}) == 41


def test_names_ignore_case_and_typos_get_a_hint():
    assert example("TI-2a") == example("ti-2a")
    assert str(error_of(example, "startr")) == 'unknown example "startr"; did you mean "starter"?'


@pytest.mark.parametrize("name", ["ti-1", "ti-2a", "ti-2b"])
def test_the_industrial_stock_values_are_the_minimal_manufacturing_costs(name):
    instance = example(name)
    derived = stock_values(replace(instance, products=[replace(p, stock_value=None) for p in instance.products]))
    given = {product.id: product.stock_value for product in instance.products if product.stock_value is not None}
    assert {name: derived[name] for name in given} == pytest.approx(given, rel=1e-7)
