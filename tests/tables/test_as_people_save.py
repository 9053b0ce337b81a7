from datetime import date, datetime

import pytest

from apiplan import Instance
from tests.tables.support import TABLES, clean, edited, folder, warned, workbook

pytestmark = pytest.mark.filterwarnings("error::apiplan.InputWarning")

DEMAND = TABLES["demand"]
HEADER = ["product", "period", "quantity"]
GERMAN = "product;period;quantity\nA;03.04.2027;1.234,5\nSüd;3;20.000\n"


@pytest.mark.parametrize(
    "demand",
    [
        *(DEMAND.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252")),
        *(DEMAND.replace(",", mark) for mark in (";", "\t", "|", " , ")),
        *(DEMAND.replace("\n", end) for end in ("\r\n", "\r", ",\n", "\n\n,,\n  \n")),
        GERMAN,
        f"sep=;\n{GERMAN}",
        f"Demand, as of 1 March\n\n{DEMAND}",
        f"```csv\n{DEMAND}```\n",
        " QUANTITY ,Product,Date\n1234.5,A,2027-04-03\n2e4, Süd ,3.0\n",
        'product,period,quantity\nA,3 Apr 2027,"1,234.50"\nSüd,3,"20,000"\n',
        "product;period;quantity\nA;4/3/2027 6:00 PM;1\u00a0234,5\nSüd;1/18/27;20'000\n",
        "product;period;quantity\nA;03/04/2027;€ 1234,5\nSüd;18/01/2027 00:00;\uff120000\n",
        "product,P3,2027/04/03,14\nA,,1234.5,0\nSüd,20000,-,\n",
        ",3,13\nA,,1234.5\nSüd,20000\n",
    ],
)
def test_forms_of_a_csv_file(demand):
    assert Instance.read(folder(demand=demand)) == clean()


@pytest.mark.parametrize(
    "demand",
    [
        [HEADER, ["A", datetime(2027, 4, 3), 1234.5], ["Süd", 3, 20000]],
        [["Demand"], [], [None, *HEADER], [None, "A", "3.4.27", "1234,5"], [], [None, "Süd", "3", "20.000"]],
        [["product", date(2027, 1, 18), 13], ["A", None, 1234.5], ["Süd", 20000]],
    ],
)
def test_forms_of_a_sheet(demand):
    assert Instance.read(workbook(demand=demand)) == clean()


def test_names_of_tables_and_settings_in_one_row():
    settings = "Periods,Period length,Start-date,time unit\n20,168,4 January 2027,Hours\n"
    path = folder(settings=settings, demand=None, processes=None, Demands=DEMAND, PROCESS=TABLES["processes"])
    assert Instance.read(path) == clean()


def test_a_rate_in_per_cent():
    settings = TABLES["settings"] + "periods_per_year,52\ninterest_rate,8.2 %\n"
    assert Instance.read(folder(settings=settings)).interest_rate == 0.082


def test_text_merged_down_holds_for_each_row():
    path = workbook(demand=[HEADER, ["A", 1, 5], [None, 2, 6]], merged=[("demand", "A2:A3")])
    assert [row.quantity for row in Instance.read(path).products[0].demand] == [5, 6]


def test_ids_that_became_numbers():
    outputs = [["process", "product", "quantity"], ["make", "A", 10], ["other", 7, 10]]
    with warned() as messages:
        assert Instance.read(workbook(outputs=outputs)) == clean()
    assert messages == ['plant.xlsx: sheet "outputs", row 3, column B: "7" is read as the id "007"']
    with edited(workbook(products=[["product", "initial_stock"], ["A", 5], [7], ["Süd"]])) as book:
        book["products"]["A3"].number_format = "000"
    assert Instance.read("plant.xlsx") == clean()
    numbered = workbook(units=[["unit"], ["R1"], ["R2"], [4001.1], [12.0]])
    assert [unit.id for unit in Instance.read(numbered).units][2:] == ["4001.1", "12"]


@pytest.mark.parametrize(
    ("tables", "warning"),
    [
        ({"shutdwons": "start,end\n"}, 'shutdwons.csv is no known table and is ignored; did you mean "shutdowns"?'),
        ({"units": "unit,Note\nR1,old\nR2\n"}, 'units.csv, row 1, column B: the unknown column "Note" is ignored'),
        ({"outputs": TABLES["outputs"].replace("A,10", "A,10,ask Jo")}, "row 2, column D: this column has no heading"),
        (
            {
                "products": TABLES["products"]
                .replace("stock", "stock,qc_tmie", 1)
                .replace(",5", ",5,")
                .replace(",\n", "\n")
            },
            'did you mean "qc_time"?',
        ),
        ({"settings": TABLES["settings"] + "intrest rate,0.1\n"}, 'ignored; did you mean "interest_rate"?'),
        ({"products": TABLES["products"] + "Total,5\n"}, 'row 5: the row "Total" is taken for a sum'),
        ({"demand": DEMAND.replace("quantity", "Quantity (kg)")}, "is read as quantity, and its values are not"),
        ({"demand": DEMAND.replace("2027-04-03", "46480")}, "46480 is read as the date 2027-04-03"),
        ({"demand": f"A,1,7\n{DEMAND}"}, "row 1: this row is ignored, since it stands above the header"),
        ({"settings": TABLES["settings"].replace("2027-01-04", "46391")}, "46391 is read as the date 2027-01-04"),
        ({"demand": DEMAND.replace("ü", "u\u0308")}, 'is read as the id "Süd"'),
        ({"shutdowns": ""}, "shutdowns.csv: is empty"),
    ],
)
def test_what_is_passed_over_is_named(tables, warning):
    with warned() as messages:
        assert Instance.read(folder(**tables)) == clean()
    assert len(messages) == 1
    assert warning in messages[0]


def test_families_that_differ_by_a_slip_are_named():
    with warned() as messages:
        Instance.read(folder(processes="process,batch_time,family\nmake,1,Alpha\nother,1,alpha\n"))
    assert messages == ['plant: processes.csv, row 3, column C: "alpha" is another family than "Alpha"']


def test_changeovers_as_matrices():
    long = "from_family,to_family,units,time,cost\nmake,other,R1,24,300\nother,make,R1,1.5,\nother,make,R2,,7\n"
    times = "From \\ To;unit;make;other\nmake;R1;0;24\nother;R1;1,5;-\n"
    costs = "Costs\nfrom_family,units,other,make\nmake,R1,300,\nother,R2,,7\n"
    expected = Instance.read(folder("long", changeovers=long))
    assert Instance.read(folder(changeover_times=times, changeover_costs=costs)) == expected
    cornerless = Instance.read(workbook(changeover_times=[[None, "make", "other"], ["make", None, 24], ["other", 2]]))
    assert [(row.from_family, row.units, row.time) for row in cornerless.changeovers] == [
        ("make", (), 24),
        ("other", (), 2),
    ]
