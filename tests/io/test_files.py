import os
import stat
import subprocess
import sys

import pytest

from apiplan._formats.io.files import check_writable, read_bytes, write_bytes
from apiplan._model import limits
from tests.model.samples import error_of

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX permissions, links and pipes")


@pytest.mark.parametrize("name", ["missing.json", ".", "nul\0.json"], ids=ascii)
def test_an_unreadable_path_is_an_input_error(tmp_path, name):
    assert "cannot be read" in str(error_of(read_bytes, tmp_path / name))


def test_a_file_past_the_size_limit_is_refused(tmp_path):
    with (tmp_path / "big").open("wb") as file:
        file.truncate(limits.MAX_FILE_BYTES + 1)
    assert "limit of 64 MiB" in str(error_of(read_bytes, tmp_path / "big"))


@pytest.mark.parametrize(
    "name", ["", "new/", "missing/plan.json", "file/plan.json", "nul\0", "x" * 300], ids=lambda n: ascii(n)[:20]
)
def test_the_check_refuses_what_cannot_be_written(tmp_path, name):
    (tmp_path / "file").touch()
    path = f"{tmp_path}/{name}"
    assert "cannot be written" in str(error_of(check_writable, path))
    assert "cannot be written" in str(error_of(write_bytes, path, b""))


def test_the_check_leaves_no_trace(tmp_path):
    (tmp_path / "old").write_bytes(b"old")
    check_writable(tmp_path / "old")
    check_writable(tmp_path / "new")
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {"old": b"old"}


def test_a_failed_write_keeps_the_old_file(tmp_path, monkeypatch):
    def fail(_):
        raise OSError(28, "No space left on device")

    (tmp_path / "old").write_bytes(b"old")
    monkeypatch.setattr(os, "fsync", fail)
    assert "no space left" in str(error_of(write_bytes, tmp_path / "old", b"new"))
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {"old": b"old"}


@posix_only
def test_a_link_is_followed_and_permissions_are_kept(tmp_path):
    target, link = tmp_path / "target", tmp_path / "link"
    target.touch()
    target.chmod(0o640)
    link.symlink_to(target)
    write_bytes(link, b"new")
    assert link.is_symlink()
    assert (target.read_bytes(), stat.S_IMODE(target.stat().st_mode)) == (b"new", 0o640)


@posix_only
def test_a_link_to_itself_is_an_input_error(tmp_path):
    (tmp_path / "loop").symlink_to(tmp_path / "loop")
    assert "cannot be written" in str(error_of(check_writable, tmp_path / "loop"))


def test_a_new_file_gets_the_usual_permissions(tmp_path):
    write_bytes(tmp_path / "ours", b"")
    (tmp_path / "usual").touch()
    assert (tmp_path / "ours").stat().st_mode == (tmp_path / "usual").stat().st_mode


@posix_only
def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    check_writable(pipe)
    with os.fdopen(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        write_bytes(pipe, b"new")
        assert reader.read() == b"new"
    assert pipe.is_fifo()


@posix_only
def test_standard_output_keeps_its_order_when_it_is_a_file(tmp_path):
    script = "from apiplan._formats.io.files import *; print('a'); write_bytes('/dev/stdout', b'b\\n'); print('c')"
    with (tmp_path / "out").open("wb") as out:
        subprocess.run([sys.executable, "-c", script], stdout=out, check=True)
    assert (tmp_path / "out").read_text() == "a\nb\nc\n"
