"""The zip archive that a workbook is."""

import io
import zipfile

from apiplan._model.faults import InputError
from apiplan._model.limits import MAX_FILE_BYTES


def check_archive(content: bytes) -> list[str]:
    """The names of its members. What is no archive, or unpacks to too much, is refused.

    No member is ever read past the size that it declares.
    """
    if not content:
        raise InputError("the file is empty")
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = archive.infolist()
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        advice = "if a spreadsheet program opens it, save it from there as .xlsx"
        raise InputError(f"this is not an .xlsx, .xls or .ods workbook, or it is cut off; {advice}") from None
    if sum(member.file_size for member in members) > MAX_FILE_BYTES:
        raise InputError(f"the workbook unpacks to more than the limit of {MAX_FILE_BYTES // 2**20} MiB")
    return [member.filename for member in members]
