"""A tiny dated plant as hand-written tables."""

import csv
import warnings
import zipfile
from contextlib import contextmanager
from pathlib import Path

import openpyxl

from apiplan import Instance
from tests.model.samples import error_of

FILES = Path(__file__).with_name("files")
TABLES = {
    "settings": "setting,value\nperiods,20\nperiod_length,168\nstart_date,2027-01-04\ntime_unit,hour\n",
    "units": "unit\nR1\nR2\n",
    "products": "product,initial_stock\nA,5\n007,\nSüd,\n",
    "processes": 'process,units,batch_time\nmake,"R1, R2",10\nother,R1,12\n',
    "outputs": "process,product,quantity\nmake,A,10\nother,007,10\n",
    "demand": "product,period,quantity\nA,2027-04-03,1234.5\nSüd,3,20000\n",
}


def folder(name="plant", **tables):
    """Tables given as text or bytes replace those of the plant, and None removes one."""
    Path(name).mkdir(exist_ok=True)
    for table, content in (TABLES | tables).items():
        if content is not None:
            Path(name, f"{table}.csv").write_bytes(content.encode() if isinstance(content, str) else content)
    return name


def workbook(name="plant.xlsx", merged=(), **tables):
    """The same, with tables given as lists of rows."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for table, rows in (TABLES | tables).items():
        sheet = book.create_sheet(table)
        for row in csv.reader(rows.splitlines()) if isinstance(rows, str) else rows:
            sheet.append(row)
    for table, area in merged:
        book[table].merge_cells(area)
    book.save(name)
    return name


def clean():
    return Instance.read(folder("clean"))


def faults(path, read=Instance.read, **options):
    return [str(fault) for fault in error_of(read, path, **options).faults]


@contextmanager
def warned():
    messages = []
    with warnings.catch_warnings():
        warnings.simplefilter("always")
        warnings.showwarning = lambda message, *_: messages.append(str(message))
        yield messages


def read_with_warnings(path, read=Instance.read, **options):
    with warned() as messages:
        return read(path, **options), messages


def demand_in(instance):
    return [(row.period, row.quantity) for row in instance.products[0].demand]


def repacked(path, change):
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, change(content))
    return path


@contextmanager
def edited(path):
    book = openpyxl.load_workbook(path)
    yield book
    book.save(path)
