"""Turning a file's bytes into text."""

import json
from contextlib import suppress

from apiplan._model.faults import InputError
from apiplan._model.limits import MAX_FILE_BYTES

OFFICE_SIGNATURE = b"\xd0\xcf\x11\xe0"
_SIGNATURES = {
    b"PK\x03\x04": "a workbook or zip archive",
    OFFICE_SIGNATURE: "an Office document",
    b"\x1f\x8b": "a gzip archive",
}
#: Given a free choice, the library would take a short file with one umlaut for another code page.
_CANDIDATES = ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-le", "utf-32-be", "cp1252")


def decode(content: bytes) -> str:
    """UTF-8, UTF-16 or UTF-32 text, with or without a byte-order mark. A legacy code page is not guessed at."""
    _refuse_archives(content, "a JSON file")
    encoding = json.detect_encoding(content)
    try:
        return content.decode(encoding).lstrip("\ufeff")
    except UnicodeDecodeError as error:
        name = encoding.removesuffix("-sig")
        line = error.object[: error.start].decode(name, errors="replace").count("\n") + 1
        fault = f"line {line} is not {name.upper()} text (byte 0x{error.object[error.start]:02x})"
        raise InputError(f"{fault}; save the file as UTF-8") from None


def decode_csv(content: bytes) -> str:
    """The same, and Windows-1252, in which Excel saves CSV files."""
    _refuse_archives(content, "a CSV file")
    import chardet  # slow to load

    found = chardet.detect(content, include_encodings=_CANDIDATES, max_bytes=MAX_FILE_BYTES)
    if not found["encoding"] and found["mime_type"] != "application/octet-stream":
        raise InputError(f"this begins like a file of the type {found['mime_type']}, not like a CSV file")
    with suppress(UnicodeDecodeError):
        text = content.decode(found["encoding"] or "cp1252").lstrip("\ufeff")
        if "\0" not in text[:2]:  # the library cannot tell UTF-16 from a few letters
            return text
    raise InputError("this is not text in UTF-8, UTF-16 or Windows-1252; save it as CSV UTF-8")


def _refuse_archives(content: bytes, wanted: str) -> None:
    for signature, what in _SIGNATURES.items():
        if content.startswith(signature):
            raise InputError(f"this is {what}, not {wanted}")
