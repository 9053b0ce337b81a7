"""Text in a cell. What a reader would trim, split or take for something else is written as a JSON string."""

import json
import re
from collections.abc import Iterable
from contextlib import suppress

FORMULA_SIGNS = tuple("=+-@")
ERROR_VALUE = re.compile(
    r"#(N/A|NV|(DIV/0|VALUE|WERT|REF|BEZUG|NUM|ZAHL|NULL|SPILL|CALC)!|NAME\?|##+)|Err:\d{3}", re.IGNORECASE
)
TOTAL = re.compile(r"((grand )?totals?|sum|summe|gesamt):?", re.IGNORECASE)

_DASHES = ("-", "\u2013", "\u2014")
_WRAPPED = re.compile(r'```|".*"\Z', re.DOTALL)
_SHIELDED = re.compile(r"'[=+\-@]")
# A workbook cannot hold these characters, and gives a meaning of its own to the likes of _x000D_.
_FRAGILE = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\ufeff\ufffe\uffff]|(?<=x[0-9A-Fa-f]{4})_")
_ITEM = re.compile(r'\s*+("(?:[^"\\]|\\.)*+"(?=\s*(?:[,;\n]|\Z))|[^,;\n]+)')


def is_dash(value: object) -> bool:
    """Exports put one in a cell that has no value."""
    return isinstance(value, str) and value.strip() in _DASHES


def written(text: str) -> str:
    is_misleading = _WRAPPED.match(text) or _SHIELDED.match(text) or ERROR_VALUE.fullmatch(text)
    is_fragile = text != text.strip() or _FRAGILE.search(text)
    return _quoted(text) if is_misleading or is_fragile or TOTAL.fullmatch(text) or is_dash(text) else text


def written_list(items: Iterable[str]) -> str:
    return ", ".join(_quoted(item) if re.search('[,;\n"]', item) else written(item) for item in items)


def shielded(text: str) -> str:
    """For a CSV file, which has no other way to tell a spreadsheet that this is no formula."""
    return f"'{text}" if text.startswith(FORMULA_SIGNS) else text


def meant(text: str) -> str:
    text = _unshielded(text)
    if text.startswith('"'):
        with suppress(ValueError):
            return str(json.loads(text))
    return text


def meant_list(text: str) -> list[str]:
    return [meant(item) for item in _ITEM.findall(_unshielded(text))]


def _unshielded(text: str) -> str:
    text = text.strip().replace("\r\n", "\n")
    return text[1:] if _SHIELDED.match(text) else text


def _quoted(text: str) -> str:
    return _FRAGILE.sub(lambda found: f"\\u{ord(found[0]):04x}", json.dumps(text, ensure_ascii=False))
