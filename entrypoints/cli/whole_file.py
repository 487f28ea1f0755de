"""Write a file so that a failure replaces nothing."""

import os
import shutil
from collections.abc import Iterable
from pathlib import Path

import click


def write_whole(path: Path, chunks: Iterable[bytes]) -> None:
    """Write under another name, and give the file its own once it is whole."""
    target = path.resolve()
    unfinished = target.with_name(f"{target.name}.{os.getpid()}.partial")
    try:
        with unfinished.open("xb") as file:
            if target.exists():
                shutil.copymode(target, unfinished)
            file.writelines(chunks)
            file.flush()
            os.fsync(file.fileno())
        unfinished.replace(target)
    except OSError as error:
        raise click.ClickException(f"cannot write {path}: {error.strerror}") from None
    finally:
        unfinished.unlink(missing_ok=True)
