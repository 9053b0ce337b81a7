import sys

import numpy as np
import pandas as pd
import pytest

from apiplan import Instance
from tests.tables.support import TABLES, clean, faults, folder


def test_frames_as_pandas_users_have_them():
    frames = {name: pd.read_csv(f"{folder()}/{name}.csv") for name in TABLES}
    frames["products"] = frames["products"].set_index("product").convert_dtypes()
    frames["processes"]["units"] = [["R1", "R2"], np.array(["R1"])]
    days = pd.to_datetime(["2027-04-03", "2027-01-18"])
    long = pd.DataFrame({"product": pd.Categorical(["A", "Süd"]), "date": days, "quantity": [1234.5, 20000]})
    for demand in (long, long.pivot(index="product", columns="date", values="quantity")):
        assert Instance.from_frames(frames | {"demand": demand}) == clean()


def test_faults_use_the_labels_of_the_frame():
    frames = clean().to_frames()
    frames["demand"].index = [10, 20]
    frames["demand"].loc[20, "quantity"] = -1
    assert faults(frames, Instance.from_frames) == [
        'frame "demand", row 20, column "quantity": quantity must be 0 or more, not -1'
    ]
    assert "must be a dict of data frames" in faults(frames["demand"], Instance.from_frames)[0]
    assert 'frame "units" must be a pandas DataFrame' in faults(frames | {"units": []}, Instance.from_frames)[0]


def test_without_pandas_the_error_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ImportError, match=r"apiplan\[pandas\]"):
        clean().to_frames()
