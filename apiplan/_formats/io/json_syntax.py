"""Parsing JSON text, keeping what the standard parser would lose: repeated keys and the spelling of numbers."""

import json
import re
from collections import Counter
from typing import Any

import numpy as np

from apiplan._model.faults import Fault, InputError, printable
from apiplan._model.keys import ObjectWithRepeats
from apiplan._model.limits import MAX_NESTING
from apiplan._model.scalars import WrittenFloat

_NOT_STRUCTURE = bytes(set(range(256)) - set(b'"[]{}'))
_DEPTH_STEPS = bytes.maketrans(b"[{]}", b"\x01\x01\xff\xff")


def parse(text: str) -> Any:
    if not text or text.isspace():
        raise InputError("the file is empty")
    if _depth(text) > MAX_NESTING:
        raise InputError(f"lists and objects are nested deeper than the limit of {MAX_NESTING}")
    try:
        return json.loads(text, object_pairs_hook=_object, parse_float=WrittenFloat, parse_int=_integer)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError([Fault((), place, f"not valid JSON: {_explain(error)}")]) from None


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    data = dict(pairs)
    if len(data) == len(pairs):
        return data
    marked = ObjectWithRepeats(data)
    marked.repeated = tuple(key for key, count in Counter(key for key, _ in pairs).items() if count > 1)
    return marked


def _integer(text: str) -> float:
    # Python refuses to convert thousands of digits to an int. As a float, the number is refused with its place.
    return int(text) if len(text) < 100 else WrittenFloat(text)


def _depth(text: str) -> int:
    unescaped = text.encode().replace(b"\\\\", b"").replace(b'\\"', b"")
    brackets = b"".join(unescaped.translate(None, _NOT_STRUCTURE).split(b'"')[::2])
    return int(np.frombuffer(brackets.translate(_DEPTH_STEPS), np.int8).cumsum(dtype=np.int32).max(initial=0))


def _explain(error: json.JSONDecodeError) -> str:
    """The usual slips of a file edited by hand, in plain words."""
    before, rest = error.doc[: error.pos].rstrip(), error.doc[error.pos : error.pos + 40]
    if not rest.strip():
        return "the file ends too early; is it cut off, or is a closing bracket missing?"
    if (before.endswith(",") and rest[0] in "]}") or "trailing comma" in error.msg:
        return "remove the comma before the closing bracket"
    if rest.startswith(("//", "/*", "#")):
        return "comments are not allowed"
    if rest.startswith("```"):
        return "remove the Markdown fence (```) around the JSON"
    if rest[0] in "'\u2018\u2019\u201c\u201d\u201e":
        return 'keys and text need straight double quotes (")'
    if re.fullmatch(r"\d,", before[-2:]) and rest[0].isdigit():
        return "write numbers with a decimal point and without thousands separators"
    reason = error.msg.removesuffix(" at").removesuffix(" starting")
    return f"{reason[0].lower()}{reason[1:]} at `{printable(rest.splitlines()[0] or rest[0])}`"
