"""Builds the Swift client once, with the toolchain that clients/swift/toolchain.sh provides."""

import subprocess
from functools import cache
from pathlib import Path

from tests.support.manual import ROOT

PACKAGE = ROOT / "clients/swift"


def _toolchain(*arguments, folder=PACKAGE):
    command = [PACKAGE / "toolchain.sh", *arguments]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=900)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def swift(*arguments, folder=PACKAGE):
    return _toolchain("swift", *arguments, folder=folder)


def command_for(program):
    """Return a command that runs a built program as one process, which sees the host's files."""
    if not (root := _toolchain("root").strip()):
        return [str(program)]
    [loader] = Path(root).glob("usr/lib/*-linux-gnu/ld-linux*")
    runtime = next(Path(root).glob("usr/lib*/swift/**/linux/libswiftCore.so")).parent
    return [str(loader), "--library-path", f"{loader.parent}:{runtime}", str(program)]


@cache
def build():
    """Compile the library, its unit tests and the driver."""
    swift("build", "--build-tests", "-Xswiftc", "-warnings-as-errors")


@cache
def swift_driver():
    build()
    return command_for(PACKAGE / ".build/debug/Driver")
