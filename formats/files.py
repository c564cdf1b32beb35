"""Write a file whole or not at all."""

import os
import secrets
import shutil
from contextlib import suppress
from pathlib import Path

from ..core.errors import InputError, quoted


def require_writable(output: str | os.PathLike[str]) -> Path:
    """Refuse before the work starts what would fail after it."""
    path = Path(os.path.expanduser(output))
    try:
        if path.is_symlink():
            with suppress(FileNotFoundError):
                path.stat()  # It may lead round in a loop.
        if path.is_dir():
            cause = "is a folder"
        elif not path.parent.is_dir():
            cause = "is in a folder that does not exist"
        elif not os.access(path if path.exists() else path.parent, os.W_OK):
            cause = "may not be written"
        else:
            return path
    except OSError as problem:
        cause = f"cannot be used ({problem.strerror})"
    raise InputError("output", f"{quoted(str(output))} {cause}; allowed: a file that you can write")


def write_whole(output: str | os.PathLike[str], content: bytes) -> None:
    path = require_writable(output)
    try:
        if path.exists() and not path.is_file():  # A pipe or a device must not be replaced.
            path.write_bytes(content)
            return
        path = path.resolve()
        draft = path.with_name(f".spacefactor-{secrets.token_hex(8)}")
        try:
            draft.write_bytes(content)
            if path.exists():
                shutil.copymode(path, draft)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as problem:
        raise InputError(
            "output", f"{quoted(str(output))} was not written: {problem.strerror}"
        ) from None
