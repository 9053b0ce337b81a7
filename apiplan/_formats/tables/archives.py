"""The zip archive that a workbook is."""

import io
import zipfile

from apiplan._model.faults import InputError
from apiplan._model.limits import MAX_FILE_BYTES


def check_archive(content: bytes) -> None:
    """Refuse what is no workbook, or unpacks to too much. No member is ever read past the size that it declares."""
    if not content:
        raise InputError("the file is empty")
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("this is an old workbook or one with a password; save it as .xlsx, without a password")
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            size = sum(member.file_size for member in archive.infolist())
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        raise InputError("this is not an .xlsx workbook, or it is cut off") from None
    if size > MAX_FILE_BYTES:
        raise InputError(f"the workbook unpacks to more than the limit of {MAX_FILE_BYTES // 2**20} MiB")
