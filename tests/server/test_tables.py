import pytest

import apiplan
from apiplan import Disruption, UnitDown
from apiplan._formats.wire import records
from apiplan.v1.planning_service_pb2 import ReadTablesRequest, WriteTablesRequest
from tests.replanning.plant import INSTANCE, PLAN
from tests.server.test_bad_requests import faults_of

PLANT = records.instance_message(INSTANCE)


def read(server, files, **fields):
    named = [{"name": name, "content": content} for name, content in files.items()]
    return server.stub.ReadTables(ReadTablesRequest(files=named, **fields))


@pytest.mark.parametrize("csv", [False, True])
def test_an_instance_and_a_plan_survive_the_trip_through_tables(server, csv):
    files = server.stub.WriteTables(WriteTablesRequest(instance=PLANT, csv=csv)).files
    assert ("products.csv" if csv else "instance.xlsx") in [file.name for file in files]
    assert records.read_instance(server.stub.ReadTables(ReadTablesRequest(files=files)).instance) == INSTANCE
    files = server.stub.WriteTables(WriteTablesRequest(instance=PLANT, plan=records.plan_message(PLAN), csv=csv)).files
    found = server.stub.ReadTables(ReadTablesRequest(files=files, instance=PLANT, kind="TABLES_KIND_PLAN"))
    assert records.read_plan(found.plan) == PLAN


def test_events_a_forecast_and_a_study_are_read_as_the_library_reads_them(server, tmp_path):
    Disruption(42, [UnitDown("U", 42, 60)]).write(tmp_path / "disruption.csv")
    (tmp_path / "forecast.csv").write_text(f"product;period;quantity\n{INSTANCE.products[-1].id};2;1,5\n")
    (tmp_path / "study.csv").write_text("scenario,change,factor\ndear,prices_scaled,2\n")
    for cls in (Disruption, apiplan.Forecast, apiplan.Study):
        path = tmp_path / f"{cls.__name__.lower()}.csv"
        found = read(server, {path.name: path.read_bytes()}, instance=PLANT, kind=f"TABLES_KIND_{path.stem.upper()}")
        assert cls.from_dict(records.data_of(getattr(found, path.stem))) == cls.read(path, instance=INSTANCE)


def test_faults_and_warnings_name_the_cell_and_no_folder_of_the_server(server):
    files = {f.name: f.content for f in server.stub.WriteTables(WriteTablesRequest(instance=PLANT, csv=True)).files}
    (warning,) = read(server, files | {"units.csv": b"id,colour\nU,red\nV,blue\n"}).warnings
    assert warning.startswith("units.csv")
    faults = faults_of(lambda: read(server, files | {"demand.csv": b"product,period,quantity\nnothing,1,1\n"}))
    assert faults["files"].startswith("demand.csv, row 2")


@pytest.mark.parametrize("name", ["../plant.xlsx", "folder\\plant.xlsx", "..", "plant", ""])
def test_a_name_that_is_not_that_of_a_file_is_refused(server, name):
    assert list(faults_of(lambda: read(server, {name: b"x"}))) == ["files[0].name"]


@pytest.mark.parametrize("files", [{}, {"plant.xlsx": b"no workbook"}, {"x" * 300 + ".csv": b"a,b"}])
def test_what_holds_no_tables_is_refused(server, files):
    assert list(faults_of(lambda: read(server, files))) == ["files"]
