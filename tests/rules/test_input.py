"""What is refused or doubted in changeovers."""

import pytest

from apiplan import Changeover, InputWarning, Instance
from tests.model.samples import faults_of, plant


def rows(*units):
    return plant({"changeovers": [{"from_family": "react", "to_family": "dry", "units": some} for some in units]})


@pytest.mark.parametrize("units", [([], []), ([], ["R1"]), (["R1"], []), (["R1", "R2"], ["R2"])])
def test_two_rows_for_one_pair_on_a_unit_are_refused(units):
    assert faults_of(rows(*units)) == ['changeovers[1]: changeovers[0] is also from "react" to "dry", on the same unit']


def test_rows_for_different_units_survive_a_round_trip():
    instance = Instance.from_dict(rows(["R1"], ["R2"]))
    assert instance.changeovers[1] == Changeover("react", "dry", units=["R2"])
    assert Instance.from_dict(instance.to_dict()) == instance


def test_an_unknown_unit_is_refused():
    (fault,) = faults_of(rows(["R3"]))
    assert fault.startswith('changeovers[0]: unknown unit "R3"')


def test_a_family_that_no_process_has_gives_a_warning():
    with pytest.warns(InputWarning, match='no process has the family "reakt" of changeovers; did you mean "react"'):
        Instance.from_dict(plant({"changeovers": [{"from_family": "reakt", "to_family": "dry"}]}))
