"""The layouts in which ERP systems export their tables."""

from datetime import date
from pathlib import Path

import pytest

import apiplan
from apiplan import Disruption, Forecast, Instance, Plan
from tests.tables.support import TABLES, clean, demand_in, edited, faults, folder, read_with_warnings, workbook

pytestmark = pytest.mark.filterwarnings("error::apiplan.InputWarning")

LONG = "product;period;quantity\n"
ROWS = "A;4;300\nA;8;350\n"
WIDE = "product;4;8\nA;300;350\n"
DEMAND = [(4, 300), (8, 350)]
PRODUCTS = "product,initial_stock\nA,5\n007,7\nSüd,\n"


def places(messages):
    return sorted(message.split(": ")[1].partition(", ")[2] for message in messages)


@pytest.mark.parametrize(
    ("demand", "ignored"),
    [
        (LONG + ROWS + "Toplam;;650\n", [4]),
        (LONG + ROWS + ";;650\n", [4]),
        (LONG + ROWS + "合計;合計;650,0\n", [4]),
        (LONG + "Overall;;650\n" + ROWS, [2]),
        (LONG + ROWS + "A;Result;650\nSüd;3;1.000,5\nSüd;Result;1.000,5\nAll;;1.650,5\n", [4, 6, 7]),
        (LONG + "Süd;3;1\n" + ROWS + "A total;;650\n", [5]),
        (LONG + ROWS + "\nPrinted by;JO;\nPage 1 of 1\n", [5, 6]),
        (LONG + ROWS + "Printed on:;03.01.2027\n", [4]),
        (LONG + "---;---;---\nA;4;300\n" + LONG + "A;8;350\nA;9;-\n", []),
        (WIDE + "Süd;1;-\nRazem;301;350\n\n2 rows\n", [4, 6]),
    ],
)
def test_totals_and_footers_of_demand(demand, ignored):
    instance, messages = read_with_warnings(folder(demand=demand))
    assert (demand_in(instance), places(messages)) == (DEMAND, [f"row {number}" for number in ignored])


@pytest.mark.parametrize(
    ("demand", "fault"),
    [
        (LONG + ROWS + "Toplam;;651\n", "row 4"),
        (LONG + ROWS + "B;9;650\n", 'row 4, column A: unknown product "B"'),
        (LONG + "A;4;300\n;;300\n", "row 3, column A: product is empty"),
        (LONG + ROWS + "\nA\n", "row 5, column B: period is empty"),
        (LONG + ROWS + "\nSud;9\n", "row 5"),
        (WIDE + "Sud;300;350\n", 'did you mean "Süd"?'),
    ],
)
def test_a_faulty_record_is_not_taken_for_one(demand, fault):
    assert fault in faults(folder(demand=demand))[0]


def test_a_product_whose_demand_is_the_sum_of_the_others_stays():
    instance = Instance.read(folder(demand="product,4\nA,1\nSüd,2\n007,3\n"))
    assert [product.demand[0].quantity for product in instance.products] == [1, 3, 2]


@pytest.mark.parametrize(
    ("end", "ignored"),
    [("Yhteensä,12\n", [5]), (",12\n", [5]), ("Σ,12\n\n3 records\n", [5, 7]), ("\nSource: ERP\nPage 1\n", [6, 7])],
)
def test_totals_and_footers_of_products(end, ignored):
    instance, messages = read_with_warnings(folder(products=PRODUCTS + end))
    assert [product.id for product in instance.products] == ["A", "007", "Süd"]
    assert places(messages) == [f"row {number}" for number in ignored]


@pytest.mark.parametrize("end", ["Totaal,,,3\n", "\nEnd of list\n", "Source: ERP\n", "\nRows:,,2\n"])
def test_totals_and_footers_of_processes(end):
    processes = "process,units,batch_time,batch_cost\nmake,R1,5,1\nother,R1,6,2\n"
    instance, messages = read_with_warnings(folder(processes=processes + end))
    assert ([process.id for process in instance.processes], len(messages)) == (["make", "other"], 1)


def test_a_total_and_a_footer_of_sales_orders():
    orders = "order,product,quantity,due\n1,A,5,7\n2,A,6,7\nTotaal,,11,\n\nEnd of list\n"
    instance, messages = read_with_warnings(folder(sales_orders=orders))
    assert ([order.id for order in instance.sales_orders], places(messages)) == (["1", "2"], ["row 4", "row 6"])


def test_the_same_total_in_two_tables():
    instance, messages = read_with_warnings(folder(products=PRODUCTS + "Σ,12\n", demand=WIDE + "Süd;1;1\nΣ;301;351\n"))
    assert (len(instance.products), demand_in(instance), len(messages)) == (3, DEMAND, 2)


@pytest.mark.parametrize(
    ("products", "warning"),
    [
        (PRODUCTS + "Spare,13\n", None),
        (PRODUCTS + "Spare\n", None),
        (PRODUCTS + '"""Spare""",12\n', None),
        (PRODUCTS + "\nSpare\n", "remove it if it is a footer"),
        ("product,initial_stock,holding_cost\nA,5,1\n007,7,1\nSüd\nSpare,12,1\n", "remove it if it is a total"),
        (TABLES["products"] + "Spare,5\n", "remove it if it is a total"),
        (PRODUCTS.replace("initial_stock", "holding_cost") + "Spare,12\n", "remove it if it is a total"),
    ],
)
def test_a_product_that_nothing_uses_stays(products, warning):
    instance, messages = read_with_warnings(folder(products=products))
    assert instance.products[-1].id == "Spare"
    assert [message.rpartition("; ")[2] for message in messages] == [warning] * bool(warning)


@pytest.mark.parametrize("path", ["plant.xlsx", "plant"])
def test_what_apiplan_has_written_has_no_total(path):
    products = [apiplan.Product(name, initial_stock=stock) for name, stock in (("A", 5), ("B", 7), ("C", 12))]
    Instance(clean().horizon, products=products).write(path)
    assert read_with_warnings(path)[0].products == tuple(products)


def test_totals_and_footers_of_plans_events_and_forecasts():
    def read(read, text):
        Path("mine.csv").write_text(text)
        return read_with_warnings("mine.csv", read, instance=clean())[0]

    plan = read(Plan.read, "process,start,batches\nmake,0,2\nmake,50,3\nTotaal,,5\n\nSource: MES\n")
    assert [campaign.batches for campaign in plan.campaigns] == [2, 3]
    assert read(Disruption.read, "event,start\nnow,5\n\nPrinted:,2027-01-03\n") == Disruption(5)
    assert read(Forecast.read, "product,4\nA,1\nSüd,2\nTotaal,3\n") == Forecast({"A": {4: 1}, "Süd": {4: 2}})


@pytest.mark.parametrize(
    ("demand", "column"),
    [
        ("product;4;8;2027\nA;300;350;650\n", "D"),
        ("product;2027;Jan 2027;Feb 2027\nA;650;300;350\n", "B"),
        ("product;2027-W03;2027-W04;Jan 2027;2027-W08\nA;;300;300;350\n", "D"),
        ("product;4;8;Totaal\nA;300;350;650\n", "D"),
    ],
)
def test_sum_columns(demand, column):
    instance, messages = read_with_warnings(folder(demand=demand))
    assert (demand_in(instance), places(messages)) == (DEMAND, [f"row 1, column {column}"])


def test_a_month_that_happens_to_be_the_sum_of_the_earlier_ones_stays():
    path = folder(demand="product,2027-01-31,2027-02-28,Mar 2027\nA,1,2,3\n")
    assert demand_in(Instance.read(path)) == [(4, 1), (8, 2), (13, 3)]


@pytest.mark.parametrize(
    ("header", "merged"),
    [
        ([["product", 2027], [None, "Jan", "Feb"]], ["A1:A2", "B1:C1"]),
        ([[None, 2027, 2027], ["product", "Jan", "Feb"]], []),
        ([["product", "Period"], [None, 4, 8]], ["B1:C1"]),
        ([["product", "Q1"], [None, date(2027, 1, 31), date(2027, 2, 28)]], ["A1:A2"]),
        ([[None, "Jan 2027", "Feb 2027"], ["product", "quantity", "quantity"]], []),
        ([["As of", date(2027, 1, 1)], ["product", 4, 8]], []),
        ([["product", "Jan 2027 (kg)", "Feb 2027 (kg)"]], []),
    ],
)
def test_headers_of_wide_demand(header, merged):
    path = workbook(demand=[*header, ["A", 300, 350]], merged=[("demand", area) for area in merged])
    assert demand_in(Instance.read(path)) == DEMAND


@pytest.mark.parametrize(
    "header",
    [
        "product,initial,backlog,\n,stock,cost,penalty\n",
        ",,Backlog,\nproduct,initial stock,cost,penalty\n",
        "product,initial_stock,backlog,\n,,cost,penalty\n",
    ],
)
def test_names_of_columns_in_two_rows(header):
    product = Instance.read(folder(products=header + "A,5,2,3\n007\nSüd\n")).products[0]
    assert (product.initial_stock, product.backlog.cost, product.backlog.penalty) == (5, 2, 3)


def test_a_matrix_with_two_header_rows():
    (row,) = Instance.read(folder(changeover_times="from,to,\n,make,other\nmake,,24\n")).changeovers
    assert (row.from_family, row.to_family, row.time) == ("make", "other", 24)


@pytest.mark.parametrize("heading", ["Quantity in kg", "quantity [t]", "quantity / kg", "Qty kg", "quantity_kg"])
def test_a_unit_in_a_heading(heading):
    instance, (message,) = read_with_warnings(folder(demand=f"product;period;{heading}\n{ROWS}"))
    assert demand_in(instance) == DEMAND
    assert "is read as quantity, and its values are not converted" in message


def test_a_column_with_the_plain_name_goes_first():
    path = folder(demand="product,period,quantity in drums,quantity\nA,4,3,300\n")
    instance, (message,) = read_with_warnings(path)
    assert (demand_in(instance), "column C: the unknown column" in message) == ([(4, 300)], True)


@pytest.mark.parametrize(
    "header",
    [
        "process,batch_time (min),batch_cost\n",
        "process,Batch time in minutes,batch_cost\n",
        "process,batch_time,batch_cost\n,min,EUR\n",
        "process,batch_time,batch_cost\nUnit,[min],[€]\n",
        "process,batch_time,batch_cost\n-,min,Kronor\n",
    ],
)
def test_durations_are_converted_from_the_unit_in_the_header(header):
    instance, (message,) = read_with_warnings(folder(processes=header + "make,90,7\nother,1\n"))
    assert (instance.processes[0].batch_time, instance.processes[0].batch_cost) == (1.5, 7)
    assert "converted" in message


def test_ids_and_periods_that_are_merged_down_hold_for_each_row():
    path = workbook(
        products=[["product"], [4711], ["A"], ["007"]],
        demand=[["product", "period", "quantity"], [4711, 4, 300], [None, 8, 350], ["A", None, 1]],
        merged=[("demand", "A2:A3"), ("demand", "B3:B4")],
    )
    instance = Instance.read(path)
    assert (demand_in(instance), instance.products[1].demand[0].period) == (DEMAND, 8)


def test_repeated_lines_of_a_recipe_add_up_unless_one_is_at_fault():
    outputs = "process,product,quantity\nmake,A,4\nother,007,10\nmake,A,6\n"
    assert read_with_warnings(folder(outputs=outputs))[0] == clean()
    assert "row 4, column C: quantity must be positive" in faults(folder(outputs=outputs.replace("6", "-1")))[0]


def test_a_dash_is_empty_unless_it_is_an_id():
    processes = "process,units,batch_time,family,valid_until,unbroken\nmake,-,10,\u2013,-,-\nother,R1,12\n"
    assert Instance.read(folder(processes=processes)).processes[0].units == ()
    process = Instance.read(folder(processes=processes, units="unit\n-\nR1\n")).processes[0]
    assert (process.units, process.family, process.valid_until) == (("-",), "", None)
    assert "batch_time is empty" in faults(folder(processes=processes.replace("10", "-")))[0]
    with edited(workbook(processes=processes.replace("\u2013", "-"))) as book:
        book["processes"]["D2"].quotePrefix = True
    assert Instance.read("plant.xlsx").processes[0].family == "-"


@pytest.mark.parametrize("quantity", ["1.050,00-", "1050 -", "(1,050.00)", "€ 1050-", "1050 €-"])
def test_a_minus_as_accounts_write_it(quantity):
    instance = Instance.read(folder(adjustments=f"product;time;quantity\nA;1;{quantity}\n"))
    assert instance.products[0].adjustments[0].quantity == -1050


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("name", ["Rührer", "ß", "µ1", "5 €", "É"])
def test_a_short_file_with_one_special_letter(encoding, name):
    path = folder(units=f"unit\n{name}\n".encode(encoding), processes=None, outputs=None)
    assert Instance.read(path).units[0].id == name


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
@pytest.mark.parametrize("note", ["\0", "\x1a"])
def test_control_characters_in_a_column_that_is_ignored(encoding, note):
    path = folder(units=f"unit,note\nRührer,{note}\nR2,{note}{note}\n".encode(encoding), processes=None, outputs=None)
    with pytest.warns(apiplan.InputWarning, match="note"):
        assert [unit.id for unit in Instance.read(path).units] == ["Rührer", "R2"]


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be"])
def test_four_letters_without_a_byte_order_mark(encoding):
    path = folder(units="id\nR".encode(encoding), processes=None, outputs=None)
    assert Instance.read(path).units[0].id == "R"
