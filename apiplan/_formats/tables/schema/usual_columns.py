"""The kinds of column that many tables have."""

from dataclasses import replace

from apiplan._formats.tables.schema.columns import Column, Kind


def number(name: str, help: str, *, required: bool = False, field: str = "") -> Column:
    return Column(name, Kind.NUMBER, help, required=required, field=field)


def own_id(name: str, *aliases: str) -> Column:
    help = f"A name or number for the {name.replace('_', ' ')}. The other tables use it."
    return Column(name, Kind.ID, help, required=True, field="id", aliases=("id", f"{name}_id", *aliases))


def reference(name: str, table: str, *aliases: str) -> Column:
    help = f"As in the table {table}."
    return Column(name, Kind.ID, help, required=True, refers=table, aliases=(f"{name}_id", *aliases))


def also(column: Column, *aliases: str) -> Column:
    return replace(column, aliases=aliases)


def sparse(*columns: Column) -> tuple[Column, ...]:
    return tuple(replace(column, sparse=True) for column in columns)


def step_column(help: str) -> Column:
    return Column("step", Kind.ID, help, sparse=True, shorthand=True)


def exact(name: str) -> Column:
    help = f"The {name} before it was rounded. It is passed over once {name} is changed."
    return Column(f"exact_{name}", Kind.TEXT, help, sparse=True)


def product_column(help: str = "As in the table products.", name: str = "product") -> Column:
    return Column(name, Kind.ID, help, required=True, field="product", refers="products", aliases=(f"{name}_id",))


def units_column(help: str) -> Column:
    return Column("units", Kind.IDS, help, refers="units", aliases=("unit",))


def period_column(help: str, *, from_start: bool = True) -> Column:
    help = f"{help} Give any date in it, or its number."
    return Column("period", Kind.PERIOD, help, required=True, aliases=("date",), from_start=from_start)


def time_column(
    name: str, help: str, *, required: bool = True, from_start: bool = False, unbounded: bool = False
) -> Column:
    help = f"{help} A date alone means 00:00; a number counts from time 0."
    is_end = name in ("end", "valid_until", "due", "latest", "expires")
    return Column(name, Kind.TIME, help, required=required, is_end=is_end, from_start=from_start, unbounded=unbounded)


def duration(name: str, help: str, *, required: bool = False, unbounded: bool = False) -> Column:
    return Column(name, Kind.DURATION, help, required=required, unbounded=unbounded)


def quantity_column(help: str) -> Column:
    return Column("quantity", Kind.NUMBER, help, required=True, aliases=("qty",))


def shown(name: str, kind: Kind, help: str) -> Column:
    return Column(name, kind, f"{help} A change here has no effect.", derived=True)


PROCESS = reference("process", "processes")
RESOURCE = reference("resource", "resources", "crew")
