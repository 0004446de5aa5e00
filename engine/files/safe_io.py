"""Reading and writing whole files, so that a failure is explained and harms nothing."""

import errno
import os
import shutil
import uuid
from contextlib import suppress
from pathlib import Path

from engine.errors import InputError
from engine.limits import MAX_FILE_BYTES


def read_bytes(path: Path) -> bytes:
    try:
        if path.is_dir():
            raise InputError(f"{path}: this is a folder, not a file.")
        with path.open("rb") as file:
            content = file.read(MAX_FILE_BYTES + 1)
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file.") from None
    except OSError as error:
        raise InputError(f"{path}: the file cannot be read ({error.strerror}).") from None
    if len(content) > MAX_FILE_BYTES:
        raise InputError(f"{path}: the file is over the limit of {MAX_FILE_BYTES // 10**6} MB.")
    return content


def write_bytes(path: Path, content: bytes) -> None:
    """Replace the file in one move, so that it is always either the old one or the new one."""
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".{uuid.uuid4().hex[:12]}.part")
    try:
        if target.is_file() and not os.access(target, os.W_OK):
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if target.is_file():
            with suppress(OSError):  # Some network drives have no permissions to copy.
                shutil.copymode(target, draft)
        os.replace(draft, target)
    except OSError as error:
        kept = " The earlier file is unchanged." if os.path.isfile(target) else ""
        raise InputError(f"{path} was not written: {_cause(error)}{kept}") from None
    finally:
        with suppress(OSError):
            draft.unlink()


def _cause(error: OSError) -> str:
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return "the disk is full. Free some space, or choose another drive."
    if error.errno in (errno.EACCES, errno.EPERM, errno.EROFS, errno.EBUSY):
        return (
            "the file or its folder is read-only, or another program such as Excel has it open. "
            "Close it there, or choose another name or folder."
        )
    if error.errno == errno.ENOENT:
        return "its folder does not exist."
    return f"{error.strerror}."
