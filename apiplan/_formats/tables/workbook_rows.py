"""Puts the rows into a workbook that openpyxl has made with its styles and headers only.

openpyxl builds several objects for each cell, and so would take seconds for the batches of an ordinary plan.
"""

import io
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import datetime
from html import escape
from typing import NamedTuple
from zipfile import ZIP_DEFLATED, ZipFile

from openpyxl.utils.datetime import to_excel

from apiplan._formats.tables.archives import check_unpacked_size
from apiplan._formats.tables.sheets import letters

_END = b"</sheetData>"


class Body(NamedTuple):
    """What stands below the header of a sheet."""

    height: int
    #: For each column, what `cell_xml` makes of its cells. An empty cell is an empty text.
    columns: Sequence[Iterable[str]]


def cell_xml(value: str | float | datetime, style: int) -> str:
    """The cell's element from after its address. Text is never a formula, and a number keeps all its digits."""
    if isinstance(value, str):
        space = ' xml:space="preserve"' * (value != value.strip())
        return f' s="{style}" t="inlineStr"><is><t{space}>{escape(value, quote=False)}</t></is></c>'
    number = to_excel(value) if isinstance(value, datetime) else value
    return f' s="{style}"><v>{repr(number).removesuffix(".0")}</v></c>'


def with_rows(frame: bytes, bodies: Mapping[str, Body]) -> bytes:
    """`bodies` are by the name of their sheet's file in the archive."""
    file, size = io.BytesIO(), 0
    with ZipFile(io.BytesIO(frame)) as source, ZipFile(file, "w", ZIP_DEFLATED, compresslevel=3) as target:
        for name in source.namelist():
            content = source.read(name)
            with io.BufferedWriter(target.open(name, "w"), 2**16) as member:
                for part in _sheet(content, bodies[name]) if name in bodies else [content]:
                    size += member.write(part)
                    check_unpacked_size(size)
    return file.getvalue()


def _sheet(frame: bytes, body: Body) -> Iterator[bytes]:
    """A sheet that states its dimension need not be parsed by a reader that does not want it."""
    head, tail = frame.split(_END)
    names = [letters(number + 1) for number in range(len(body.columns))]
    yield head.replace(b"<sheetViews>", f'<dimension ref="A1:{names[-1]}{body.height + 1}"/><sheetViews>'.encode())
    for row, cells in enumerate(zip(*body.columns, strict=True), start=2):
        number = str(row)
        filled = "".join([f'<c r="{name}{number}"{cell}' for name, cell in zip(names, cells, strict=True) if cell])
        yield f'<row r="{number}">{filled}</row>'.encode()
    yield _END + tail
