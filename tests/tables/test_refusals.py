import zipfile
from datetime import date, time
from pathlib import Path

import pytest

from apiplan import Instance, Plan
from tests.model.samples import error_of
from tests.tables.support import TABLES, clean, demand_in, faults, folder, repacked, warned, workbook

pytestmark = pytest.mark.filterwarnings("ignore:.*the unknown column")

HEADER = ["product", "period", "quantity"]


def demand_of(path, **options):
    return demand_in(Instance.read(path, **options))


@pytest.mark.parametrize("demand", ['product,period,quantity\nA,1,"1,234"\n', "product;period;quantity\nA;1;1,234\n"])
def test_an_ambiguous_number_needs_the_option(demand):
    path = folder(demand=demand, units="unit\nR1\nR2\n", products="product,initial_stock\nA,0.5\n007\n")
    (fault,) = faults(path)
    assert fault.startswith('demand.csv, row 2, column C: quantity "1,234" can be read in two ways')
    assert "--decimal point for 1234 or --decimal comma for 1.234" in fault
    assert (demand_of(path, decimal="point"), demand_of(path, decimal="comma")) == ([(1, 1234)], [(1, 1.234)])


def test_other_cells_settle_a_number_unless_they_disagree():
    demand = "product;period;quantity\nA;1;1.234\n"
    assert "two ways" in faults(folder(demand=demand))[0]
    assert demand_of(folder(demand=demand.replace(";", ","))) == [(1, 1.234)]
    assert demand_of(folder(demand=demand, products="product;initial_stock\nA;0,5\n007\n")) == [(1, 1234)]
    assert "two ways" in faults(folder(demand=f"{demand}A;2;0,5\nA;3;0.5\n"))[0]


def test_an_ambiguous_date_needs_the_option():
    path = workbook(demand=[["product", "03/04/2027"], ["A", 1], ["007", 1]])
    (fault,) = faults(path)
    assert fault.startswith('sheet "demand", row 1, column B: period "03/04/2027" can be read in two ways')
    assert (demand_of(path, date_order="dmy"), demand_of(path, date_order="mdy")) == ([(13, 1)], [(9, 1)])
    assert faults(path, date_order="ymd") == ['date_order must be "dmy" or "mdy", not \'ymd\'']


@pytest.mark.parametrize(
    ("row", "fault"),
    [
        (["A", 1, "#DIV/0!"], "C: quantity holds the error #DIV/0!"),
        (["A", 1, "=1+1"], "C: quantity is a formula with no value"),
        (["A", 1, None], "C: quantity is empty"),
        (["A", 1, "ca. 5"], 'C: quantity must be a number, not "ca. 5"'),
        (["A", 1, "NaN"], 'C: quantity must be a number, not "NaN"'),
        (["A", 1, "12,34,5"], "C: quantity must be a number"),
        (["A", 1, "5 %"], "C: quantity must be a number"),
        (["A", 1, True], "C: quantity must be a number, not true"),
        (["A", 1, time(12)], "C: quantity must be a number, not the time 12:00:00"),
        (["A", 1, date(2027, 5, 1)], "C: quantity must be a number, not 2027-05-01"),
        (["A", 1, -5], "C: quantity must be 0 or more, not -5"),
        (["A", "31.02.2027", 5], "B: period must be a number or a date"),
        (["A", date(2026, 1, 1), 5], "B: period must be on or after the start_date"),
        (["Sud", 1, 5], 'A: unknown product "Sud"; did you mean "Süd"?'),
        ([date(2027, 2, 1), 1, 5], "A: product has been made into a date"),
    ],
)
def test_a_bad_cell_is_named(row, fault):
    (found,) = faults(workbook(demand=[["Title"], HEADER, [], row]))
    assert found.startswith(f'sheet "demand", row 4, column {fault}')


@pytest.mark.parametrize(
    ("tables", "fault"),
    [
        ({"demand": "product,period\nA,1\n"}, "demand.csv, row 1: the header lacks the column quantity"),
        ({"demand": "product,period,quantity,Quantity\n"}, "row 1, column D: quantity already heads column C"),
        ({"demand": "product,period,quantity\nA,1,12,5\n"}, "row 2: there are more cells than the header has"),
        ({"demand": 'product,period,quantity\nA,1,"2\nA,2,3\n'}, "demand.csv, row 2: a value opens with a quote"),
        ({"demand": b"product\x81"}, "demand.csv: this is not text in UTF-8"),
        ({"units": "unit\nSüd\n".encode("utf-8-sig") + b"R\xfchrer\n"}, "units.csv: this is not text in UTF-8"),
        ({"units": "unit\nR1\n".encode("utf-16")[:-1]}, "units.csv: this is not text in UTF-8"),
        ({"demand": b"PK\x03\x04"}, "demand.csv: this is a workbook or zip archive, not a CSV file"),
        ({"units": "%PDF-\nunit\nSüd\n"}, "units.csv: this begins like a file of the type application/pdf"),
        ({"demands": TABLES["demand"]}, "demands.csv: demand.csv is the table demand too"),
        ({"products": "product,zero_wait\nA,maybe\n007\nSüd\n"}, 'column B: zero_wait must be yes or no, not "maybe"'),
        ({"units": "unit\nR1\nR2\n#N/A\n"}, "units.csv, row 4, column A: unit holds the error #N/A"),
        ({"units": "unit\nR1\nR2\nR1\n"}, "row 4, column A: unit is a duplicate: units.csv, row 2 has it too"),
        ({"units": "unit\nR1\n"}, 'processes.csv, row 2, column B: unknown unit "R2"'),
        ({"products": "product,backlog_cost\nA,-1\n007\nSüd\n"}, "row 2, column B: backlog_cost must be 0 or more"),
        ({"purchases": "product\nSüd\nSüd\n"}, 'row 3, column A: "Süd" already has a row'),
        ({"deliveries": "product,period,quantity\nSüd,1,1\n"}, "has no row in purchases"),
        ({"safety_covers": "product,covered_product,factor\nA,B,1\n"}, 'row 2, column B: unknown product "B"'),
        ({"settings": TABLES["settings"].replace("periods,20\n", "")}, "settings.csv: periods must be at least 1"),
        ({"settings": TABLES["settings"].replace("hour", "shift")}, "settings.csv, row 5, column B: time_unit must"),
        ({"settings": TABLES["settings"] + "periods,3\n"}, "row 6, column A: periods is already set in row 2"),
        ({"settings": TABLES["settings"] + "format_version,99\n"}, "row 6, column B: format_version 99 is newer"),
        (
            {
                "holidays": "first_day,calendars\nt=5,\n",
                "calendars": "calendar\nx\n",
                "units": "unit,calendar\nR1,x\nR2,x\n",
            },
            "first_day must be a date",
        ),
        ({"settings": ""}, "settings.csv: is empty"),
        ({"settings": "setting,amount\nperiods,3\n"}, "settings.csv, row 1: the header lacks the column value"),
        ({"settings": None}, 'there is no table "settings"'),
        ({"changeover_times": "from,make\nother,-1\n"}, "changeover_times.csv, row 2, column B: time must be 0 or"),
        ({"changeover_times": "from,make\nother,1\nother,2\n"}, "row 3, column B: this time is also given in"),
    ],
)
def test_faults_name_their_place(tables, fault):
    (found,) = faults(folder(**tables))
    assert fault in found


def test_a_misspelt_header_is_named_beside_the_error():
    with warned() as messages:
        assert "lacks the column batch_time" in faults(folder(processes="process,bath time\n"))[0]
    assert 'did you mean "batch_time"?' in messages[0]


def test_a_number_that_could_be_two_ids():
    path = workbook(products=[["product"], ["A"], ["007"], ["4.1"], ["4.10"]], demand=[HEADER, [4.1, 1, 1]])
    assert 'product 4.1 could be "4.1" or "4.10"' in faults(path)[0]


def test_a_merged_number_is_not_taken_for_zero():
    path = workbook(products=[["product", "qc_time"], ["A", 5], ["007"], ["Süd"]], merged=[("products", "B2:B3")])
    assert faults(path)[0].startswith('sheet "products", row 3, column B: qc_time is merged')


def test_a_formula_counts_with_the_value_that_was_calculated():
    def saved(value, is_calculated):
        def change(xml):
            xml = xml.replace(b"<f>1+1</f><v />", b"<f>1+1</f><v>%d</v>" % value)
            return xml.replace(b'fullCalcOnLoad="1"', b"") if is_calculated else xml

        return repacked(workbook(demand=[HEADER, ["A", 1, "=1+1"]]), change)

    assert demand_of(saved(2, is_calculated=True)) == [(1, 2)]
    assert demand_of(saved(0, is_calculated=True)) == [(1, 0)]
    assert "formula with no value" in faults(saved(0, is_calculated=False))[0]


def test_a_workbook_that_unpacks_too_far_is_refused():
    with zipfile.ZipFile(workbook(), "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/padding.xml", bytes(64 * 2**20))
    assert faults("plant.xlsx") == ["the workbook unpacks to more than the limit of 64 MiB"]


def test_files_that_are_no_workbooks():
    whole = Path(workbook()).read_bytes()
    for content, fault in [(b"", "empty"), (b"a,b", "not an"), (whole[:999], "cut off"), (b"\xd0\xcf\x11\xe0", "old")]:
        Path("plant.xlsx").write_bytes(content)
        assert fault in faults("plant.xlsx")[0]
    assert "damaged" in faults(repacked(workbook(), lambda xml: xml.replace(b"</sheetData>", b"")))[0]


def test_the_wrong_kind_of_input_is_named():
    Plan().write("plan.xlsx")
    assert faults("plan.xlsx")[0].endswith("this looks like a plan")
    assert faults(folder(), Plan.read)[0].endswith("this looks like an instance")
    assert "name the folder" in faults("plant/demand.csv")[0]


def test_a_folder_is_not_left_with_two_versions_of_a_table():
    path = folder(changeover_times="from,make\nother,1\n")
    before = {file: file.read_bytes() for file in Path(path).iterdir()}
    assert "holds changeover_times.csv" in str(error_of(clean().write, path))
    assert {file: file.read_bytes() for file in Path(path).iterdir()} == before
