"""Getting bytes from and to disk: bounded reads, atomic writes, and InputError for whatever goes wrong."""

import errno
import os
import secrets
import shutil
import stat
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from apiplan._model.faults import InputError
from apiplan._model.limits import MAX_FILE_BYTES

FilePath = str | os.PathLike[str]


def read_bytes(path: FilePath) -> bytes:
    """The contents of a file or pipe of at most MAX_FILE_BYTES."""
    with _as_input_error(path, "read"), Path(path).open("rb") as file:
        too_large = os.fstat(file.fileno()).st_size > MAX_FILE_BYTES
        content = b"" if too_large else file.read(MAX_FILE_BYTES + 1)
    if too_large or len(content) > MAX_FILE_BYTES:
        raise InputError(f"the file is larger than the limit of {MAX_FILE_BYTES // 2**20} MiB", os.fspath(path))
    return content


def check_writable(path: FilePath) -> None:
    """Raise an InputError if `write_bytes` would fail at this path. Nothing is changed or left behind."""
    with _as_input_error(path, "written"):
        if _own_stream(path) is None and (target := _replaceable(path)) is not None:
            with _draft_beside(target):
                pass


def write_bytes(path: FilePath, content: bytes) -> None:
    """Replace a file in one step, so that no reader and no crash sees half of it.

    A symbolic link is followed, and an existing file keeps its permissions. Devices and pipes are simply written to.
    """
    with _as_input_error(path, "written"):
        if (descriptor := _own_stream(path)) is not None:
            for stream in filter(None, (sys.stdout, sys.stderr)):
                stream.flush()
            with os.fdopen(descriptor, "wb", closefd=False) as file:
                file.write(content)
        elif (target := _replaceable(path)) is None:
            Path(path).write_bytes(content)
        else:
            with _draft_beside(target) as draft:
                _fill(draft, content, target)
                draft.replace(target)


def make_folder(folder: FilePath) -> None:
    with _as_input_error(folder, "made"):
        Path(folder).mkdir(parents=True, exist_ok=True)


def files_in(folder: FilePath) -> list[Path]:
    with _as_input_error(folder, "read"):
        return sorted(path for path in Path(folder).iterdir() if not path.is_dir())


def check_folder_writable(folder: FilePath, names: Iterable[str]) -> None:
    """As `check_writable`, for `write_folder`."""
    if not os.path.lexists(folder):
        check_writable(Path(folder))
        return
    for name in names:
        check_writable(Path(folder, name))


def write_folder(folder: FilePath, files: Mapping[str, bytes | None]) -> None:
    """Put files into a folder, and remove those whose content is None. Its other files stay.

    A new folder appears in one step. In one that exists, no file is replaced until all are written.
    """
    contents = {name: content for name, content in files.items() if content is not None}
    check_folder_writable(folder, contents)
    with _as_input_error(folder, "written"), ExitStack() as stack:
        home = Path(folder)
        if not home.exists():
            home = _draft_name(home)
            home.mkdir()
            stack.callback(shutil.rmtree, home, ignore_errors=True)
        drafts = {}
        for name, content in contents.items():
            target = (home / name).resolve()
            drafts[target] = stack.enter_context(_draft_beside(target))
            _fill(drafts[target], content, target)
        for target, draft in drafts.items():
            draft.replace(target)
        for name in files.keys() - contents.keys():
            (home / name).unlink(missing_ok=True)
        if home != Path(folder):
            home.rename(folder)


def _fill(draft: Path, content: bytes, target: Path) -> None:
    with draft.open("wb") as file:
        _copy_permissions(target, draft)
        file.write(content)
        file.flush()
        os.fsync(file.fileno())


def _own_stream(path: FilePath) -> int | None:
    """The descriptor that a path such as /dev/stdout names. Replacing a file behind it would cut the stream off."""
    name = os.path.normpath(path)
    folder, _, number = name.rpartition("/")
    if folder in ("/dev/fd", "/proc/self/fd") and number.isdecimal():
        Path(name).stat()
        return int(number)
    return {"/dev/stdout": 1, "/dev/stderr": 2}.get(name)


def _replaceable(path: FilePath) -> Path | None:
    """The regular file, present or not, that the path leads to. None for a device or pipe."""
    name = os.fspath(path)
    if not name:
        raise OSError(errno.ENOENT, "the path is empty")
    if name.endswith(("/", os.sep)) or Path(name).is_dir():
        raise OSError(errno.EISDIR, "it names a folder")
    with suppress(FileNotFoundError):
        mode = Path(name).stat().st_mode
        if not os.access(name, os.W_OK):
            raise OSError(errno.EACCES, os.strerror(errno.EACCES))
        if not stat.S_ISREG(mode):
            return None
    target = Path(name).resolve()
    if not target.parent.is_dir():
        raise OSError(errno.ENOENT, "its folder does not exist")
    return target


def _draft_name(target: Path) -> Path:
    return target.with_name(f".apiplan-{secrets.token_hex(8)}.tmp")


@contextmanager
def _draft_beside(target: Path) -> Iterator[Path]:
    draft = _draft_name(target)
    draft.touch(exist_ok=False)
    try:
        yield draft
    finally:
        draft.unlink(missing_ok=True)


def _copy_permissions(source: Path, draft: Path) -> None:
    # Not every user may give a file away, and not every file system has owners or modes.
    with suppress(FileNotFoundError):
        status = source.stat()
        if sys.platform != "win32":
            for owner, group in ((-1, status.st_gid), (status.st_uid, -1)):
                with suppress(OSError):
                    os.chown(draft, owner, group)
        with suppress(OSError):
            draft.chmod(stat.S_IMODE(status.st_mode))


@contextmanager
def _as_input_error(path: FilePath, participle: str) -> Iterator[None]:
    try:
        yield
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or str(error)
        raise InputError(f"cannot be {participle}: {reason[:1].lower()}{reason[1:]}", os.fspath(path)) from error
