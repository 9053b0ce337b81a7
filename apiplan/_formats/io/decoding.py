"""Turning a file's bytes into text."""

import json

from apiplan._model.faults import InputError
from apiplan._model.limits import MAX_FILE_BYTES

OFFICE_SIGNATURE = b"\xd0\xcf\x11\xe0"
_SIGNATURES = {
    b"PK\x03\x04": "a workbook or zip archive",
    OFFICE_SIGNATURE: "an Office document",
    b"\x1f\x8b": "a gzip archive",
}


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

    # Given a free choice, chardet takes a short file with one umlaut for another code page, and NULs for UTF-16.
    unicode = json.detect_encoding(content)
    candidates = (unicode, "cp1252") if unicode == "utf-8" else (unicode,)
    found = chardet.detect(content, include_encodings=candidates, no_match_encoding=None, max_bytes=MAX_FILE_BYTES)
    if not found["encoding"] and found["mime_type"] not in (None, "application/octet-stream"):
        raise InputError(f"this begins like a file of the type {found['mime_type']}, not like a CSV file")
    try:
        return content.decode(found["encoding"] or candidates[-1]).lstrip("\ufeff")
    except UnicodeDecodeError:
        raise InputError("this is not text in UTF-8, UTF-16 or Windows-1252; save it as CSV UTF-8") from None


def _refuse_archives(content: bytes, wanted: str) -> None:
    for signature, what in _SIGNATURES.items():
        if content.startswith(signature):
            raise InputError(f"this is {what}, not {wanted}")
