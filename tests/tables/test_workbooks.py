"""The kinds of workbook. LibreOffice has saved the files saved.* and faulty.*."""

import re
import shutil
import tracemalloc
from pathlib import Path

import pytest

from apiplan import Instance
from tests.model.samples import error_of
from tests.tables.support import FILES, clean, demand_in, edited, faults, read_with_warnings, repacked, workbook

pytestmark = pytest.mark.filterwarnings("error::apiplan.InputWarning")


@pytest.mark.parametrize("name", ["saved.xls", "saved.ods"])
def test_dates_durations_formulas_and_merged_ids(name):
    instance = Instance.read(FILES / name)
    assert [(product.id, product.initial_stock) for product in instance.products] == [("4711", 5), ("007", 0)]
    assert demand_in(instance) == [(4, 300), (8, 350)]
    (process,) = instance.processes
    assert (process.batch_time, process.setup_time, process.unbroken) == (36.5, 1.25, True)


@pytest.mark.parametrize("name", ["faulty.xls", "faulty.ods"])
def test_errors_and_merged_amounts_are_not_taken_for_empty_cells(name):
    merged, error = faults(FILES / name)
    assert merged.startswith('sheet "products", row 3, column B: qc_time is merged')
    assert error == 'sheet "products", row 4, column B: qc_time holds the error #DIV/0!'


def test_an_ods_formula_without_a_value():
    def uncalculated(xml):
        return re.sub(rb'(table:formula="[^"]*").*?</table:table-cell>', rb"\1/>", xml, count=1)

    (fault,) = faults(repacked(shutil.copy(FILES / "saved.ods", "plant.ods"), uncalculated))
    assert "row 2, column B: initial_stock is a formula with no value" in fault


def test_an_ods_sheet_that_spans_too_much_is_refused():
    far = (
        b'<table:table-row table:number-rows-repeated="900000"><table:table-cell/></table:table-row><table:table-row>'
        b'<table:table-cell table:number-columns-repeated="999"/>'
        b'<table:table-cell office:value-type="float" office:value="1"/></table:table-row></table:table>'
    )
    path = repacked(shutil.copy(FILES / "saved.ods", "plant.ods"), lambda xml: xml.replace(b"</table:table>", far, 1))
    assert re.match(r'sheet "settings" reaches to row \d+ and column ALL', faults(path)[0])


def test_a_stray_cell_in_the_far_corner_takes_little_memory():
    expected = clean()
    with edited(workbook()) as book:
        book["units"]["XFD100000"] = 1
    tracemalloc.start()
    try:
        instance, (message,) = read_with_warnings("plant.xlsx")
        assert tracemalloc.get_traced_memory()[1] < 100 * 2**20
    finally:
        tracemalloc.stop()
    assert (instance, "row 100000, column XFD: this column has no heading" in message) == (expected, True)


def test_a_row_beyond_the_last_of_any_workbook_is_refused():
    path = repacked(workbook(), lambda xml: xml.replace(b'<row r="3"', b'<row r="4000000000"'))
    assert faults(path)[0].startswith('sheet "settings" reaches too far')


def test_a_wrong_size_in_a_sheet_loses_no_rows():
    path = repacked(workbook(), lambda xml: re.sub(rb'<dimension ref="[^"]*"', b'<dimension ref="A1"', xml))
    assert Instance.read(path) == clean()


def test_the_content_counts_and_not_the_extension():
    assert Instance.read(Path(workbook()).rename("plant.xls")) == clean()
    Path("plant.xls").write_text("<html><table></table></html>")
    assert "save it from there as .xlsx" in faults("plant.xls")[0]
    Path("plant.xls").write_bytes((FILES / "saved.xls").read_bytes()[:2000])
    assert "damaged" in faults("plant.xls")[0]


@pytest.mark.parametrize("suffix", [".xls", ".ods"])
def test_only_xlsx_is_written(suffix):
    assert f"{suffix} files can be read but not written" in str(error_of(clean().write, f"plant{suffix}"))
