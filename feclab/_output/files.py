"""Output files that are whole or not there."""

import os
from contextlib import suppress
from pathlib import Path

from feclab._errors import DISK_FULL, FeclabError, RunFailure


def write_whole(path: Path, content: bytes) -> None:
    draft = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        draft.write_bytes(content)
        draft.replace(path)
    except OSError as error:
        kind = RunFailure if error.errno in DISK_FULL else FeclabError
        raise kind(f"{path}: cannot write this file: {error.strerror}") from None
    finally:
        with suppress(OSError):
            draft.unlink()
