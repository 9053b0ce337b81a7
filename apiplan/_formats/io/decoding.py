"""Turning a file's bytes into text."""

import json

from apiplan._model.faults import InputError

_SIGNATURES = {
    b"PK\x03\x04": "a workbook or zip archive",
    b"\xd0\xcf\x11\xe0": "an Office document",
    b"\x1f\x8b": "a gzip archive",
}


def decode(content: bytes) -> str:
    """UTF-8, UTF-16 or UTF-32 text, with or without a byte-order mark. A legacy code page is not guessed at."""
    for signature, what in _SIGNATURES.items():
        if content.startswith(signature):
            raise InputError(f"this is {what}, not a JSON file")
    encoding = json.detect_encoding(content)
    try:
        return content.decode(encoding).lstrip("\ufeff")
    except UnicodeDecodeError as error:
        name = encoding.removesuffix("-sig")
        line = error.object[: error.start].decode(name, errors="replace").count("\n") + 1
        fault = f"line {line} is not {name.upper()} text (byte 0x{error.object[error.start]:02x})"
        raise InputError(f"{fault}; save the file as UTF-8") from None
