"""Builds the Kotlin client with Maven, once for all its tests."""

import os
import shutil
import subprocess
from functools import cache

from tests.support.manual import ROOT

CLIENT = ROOT / "clients/kotlin"
_QUICK_START = ["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"]


def maven(*arguments, folder=CLIENT):
    """Run Maven, and return its output."""
    options = " ".join([os.environ.get("MAVEN_OPTS", ""), *_QUICK_START])
    no_daemon = "-Dkotlin.compiler.daemon=false"  # It would outlive the tests by half an hour.
    done = subprocess.run(
        ["mvn", "--batch-mode", "--no-transfer-progress", no_daemon, *arguments],
        cwd=folder,
        env=os.environ | {"MAVEN_OPTS": options},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        timeout=600,
    )
    assert done.returncode == 0, done.stdout
    return done.stdout


@cache
def kotlin_driver():
    """Install the library as its README says, and return the command that starts its driver."""
    target = CLIENT / "target"
    jars, library = target / "classpath.txt", target / "classes"
    # The compiler leaves the classes of deleted source files behind.
    shutil.rmtree(target, ignore_errors=True)
    maven("install", "-DskipTests", "dependency:build-classpath", f"-Dmdep.outputFile={jars}")
    classes = os.pathsep.join([str(target / "test-classes"), str(library), jars.read_text()])
    return ["java", *_QUICK_START, "-cp", classes, "dev.sortition.Driver"]
