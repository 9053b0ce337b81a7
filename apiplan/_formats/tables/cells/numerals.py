"""Numbers as people write them."""

import re
from decimal import Decimal
from functools import lru_cache

_PLAIN = str.maketrans(
    {chr(0xFF10 + digit): str(digit) for digit in range(10)}
    | {"\uff0e": ".", "\uff0c": ",", "\uff0d": "-", "\u2212": "-", "\u2019": "'"}
    | dict.fromkeys("\u00a0\u2009\u202f", " ")
)
_CURRENCY = re.compile(r"^([+-]?)[€$£¥] ?| ?[€$£¥]$")
#: Accounts write 50- or (50) for -50.
_MINUS_AFTER = re.compile(r"^(?:(.*\S) ?-|\((.+)\))$")


def _pattern(mark: str, groups: str) -> re.Pattern[str]:
    whole = rf"\d++|[1-9]\d{{0,2}}(?P<group>[{groups}])\d{{3}}(?:(?P=group)\d{{3}})*+"
    fraction = rf"(?:{mark}(?P<fraction>\d*+))?(?P<power>[eE][+-]?\d{{1,3}})?"
    return re.compile(rf"(?P<sign>[+-]?)(?={mark}?\d)(?P<whole>{whole})?{fraction}", re.ASCII)


_NUMERALS = {"point": _pattern(r"\.", ", '"), "comma": _pattern(",", ". '")}


@lru_cache(maxsize=4096)
def number_readings(text: str, per_cent: bool = False) -> dict[str, float]:
    """What the text means with a decimal "point" and with a decimal "comma", as far as it is a number with each."""
    text = _CURRENCY.sub(r"\1", text.translate(_PLAIN).strip())
    text = _CURRENCY.sub(r"\1", _MINUS_AFTER.sub(r"-\1\2", text))
    is_share = per_cent and text.endswith("%")
    readings = {}
    for mark, numeral in _NUMERALS.items():
        if found := numeral.fullmatch(text[:-1].rstrip() if is_share else text):
            whole = re.sub(r"\D", "", found["whole"] or "0")
            digits = f"{found['sign']}{whole}.{found['fraction'] or 0}{found['power'] or ''}"
            readings[mark] = float(Decimal(digits).scaleb(-2) if is_share else digits)
    return readings


def is_number(value: object) -> bool:
    return bool(number_readings(value)) if isinstance(value, str) else isinstance(value, int | float)


def numeral(number: float) -> str:
    """Exact, and never open to two readings: 1.234 is written 1.2340."""
    text = repr(number).removesuffix(".0")
    return f"{text}0" if re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", text) else text
