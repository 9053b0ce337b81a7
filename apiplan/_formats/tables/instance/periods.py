"""The periods of a horizon: a length in words, such as month, or a table of their ends."""

from contextlib import suppress
from datetime import date, timedelta

from apiplan._formats.tables import schema
from apiplan._formats.tables.cells.clock import Clock
from apiplan._formats.tables.cells.sheets import Cell
from apiplan._formats.tables.instance.assembly import Assembly, Data
from apiplan._model.dates import TIME_UNITS, Dates
from apiplan._model.horizon import Horizon, dates_of
from apiplan._model.records import build
from apiplan._model.report import Report

#: Prices per period refer to a twelfth of a common year.
_SECONDS = TIME_UNITS | {"month": 365 * TIME_UNITS["day"] // 12}


def expand_periods(assembly: Assembly) -> None:
    """Completes the horizon, and sets the clock by which the other tables are read."""
    given, reader = assembly.data["horizon"], assembly.reader
    if isinstance(word := given.get("period_length"), str):
        _expand_word(assembly, word)
    reader.values.clock = Clock(even := build(Horizon, given | {"period_ends": ()}, (), Report()))
    if rows := assembly.read(schema.PERIOD_ENDS):
        if word == "month":
            assembly.fault(rows[0][0]["end"], "the periods are months, whose ends follow from start_date")
        given["period_ends"] = [record.get("end") for _, record in rows]
        for index, (row, _) in enumerate(rows):
            reader.origins.note_cell(("horizon", "period_ends", index), row["end"])
        reader.origins.note_cell(("horizon", "period_ends"), rows[-1][0]["end"])
    report = Report(dates=dates_of(even))
    horizon = build(Horizon, given, (), report)
    if not report.found:
        reader.values.clock = Clock(horizon)


def dates_for(assembly: Assembly, cell: Cell, what: str) -> Dates | None:
    """The dates that a cell needs. None where the settings lack them or are at fault."""
    if _has_settings(assembly, cell, what, "start_date", "time_unit"):
        return dates_of(_stand_in(assembly))
    return None


def _has_settings(assembly: Assembly, cell: Cell, what: str, *names: str) -> bool:
    missing = [name for name in names if name not in assembly.settings or assembly.settings[name].value is None]
    if missing:
        assembly.fault(cell, f"{what} needs a {' and a '.join(missing)} in the settings")
    return not missing


def _stand_in(assembly: Assembly) -> Horizon:
    """The horizon as far as it does not depend on the length of its periods."""
    return build(Horizon, assembly.data["horizon"] | {"period_length": 1, "period_ends": ()}, (), Report())


def _expand_word(assembly: Assembly, word: str) -> None:
    given, cell, horizon = assembly.data["horizon"], assembly.settings["period_length"], _stand_in(assembly)
    given["period_length"] = _SECONDS[word] / _SECONDS[horizon.time_unit or word]
    if word != "month":
        _has_settings(assembly, cell, f"a period_length of {word}", "time_unit")
    elif (dates := dates_for(assembly, cell, "a period_length of month")) and horizon.periods > 0:
        given["period_ends"] = _month_ends(dates, horizon.periods)
        assembly.reader.origins.note_cell(("horizon", "period_ends"), cell)
        if assembly.data.get("interest_rate"):
            given.setdefault("periods_per_year", 12)


def _month_ends(dates: Dates, count: int) -> list[float]:
    """There are none past the year 9999, which the model refuses."""
    months = (divmod(12 * dates.start.year + dates.start.month + ahead, 12) for ahead in range(count))
    with suppress(ValueError):
        return [dates.time_of(date(year, month + 1, 1)) for year, month in months]
    return []


def shorten_periods(data: Data, horizon: Horizon) -> None:
    """Puts the word month, or else the rows of a table, in the place of the periods' ends."""
    ends, dates = data["horizon"].pop("period_ends", []), dates_of(horizon)
    is_month = dates and horizon.period_length == timedelta(seconds=_SECONDS["month"]) / dates.unit
    if ends and dates and is_month and ends == _month_ends(dates, horizon.periods):
        data["horizon"]["period_length"] = "month"
    else:
        data[schema.PERIOD_ENDS.name] = [{"end": end} for end in ends]
