"""Laying out JSON for people and for diffs: what is short stays on one line, and a long list gets a row a line."""

import json
from typing import Any

_WIDTH = 120
_encode = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode


def lay_out(data: dict[str, Any]) -> str:
    return _block(_without_point_zero(data), "") + "\n"


def _without_point_zero(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _without_point_zero(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_without_point_zero(item) for item in value]
    return int(value) if isinstance(value, float) and value.is_integer() and abs(value) <= 1e15 else value


def _block(value: dict[str, Any] | list[Any], indent: str) -> str:
    inner = indent + "  "
    if isinstance(value, list):
        return "[\n" + ",\n".join(_entry(inner, "", item) for item in value) + f"\n{indent}]"
    return "{\n" + ",\n".join(_entry(inner, f"{_encode(key)}: ", item) for key, item in value.items()) + f"\n{indent}}}"


def _entry(indent: str, label: str, value: Any) -> str:
    if not value or not isinstance(value, dict | list):
        return indent + label + _encode(value)
    is_table = isinstance(value, list) and isinstance(value[0], dict) and len(indent) == 2
    is_plain_row = not label and isinstance(value, dict) and not any(isinstance(v, dict | list) for v in value.values())
    if not is_table:
        line = indent + label + _encode(value)
        if is_plain_row or len(line) < _WIDTH:
            return line
    return indent + label + _block(value, indent)
