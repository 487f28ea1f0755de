"""A program written against a release's TypeScript client still finds all of its names."""

import subprocess
import tarfile
from pathlib import Path

import pytest

from tests.released.clients import FOLDERS, packed
from tests.released.surface import broken_promises

SCRIPT = Path(__file__).with_name("surface.mjs")
RELEASES = {
    release: set((folder / "typescript.txt").read_text("utf-8").splitlines())
    for release, folder in FOLDERS.items()
}
FIRST = "fbcf627"


def surface(package):
    return set(subprocess.check_output(["node", SCRIPT, package], text=True).splitlines())


@pytest.fixture
def broken_by(tmp_path):
    """The promises that edits to the first client's files would break."""

    def broken_by(*edits):
        with tarfile.open(packed(FIRST, "tgz")) as archive:
            files = {each.name: archive.extractfile(each).read().decode() for each in archive}
        for name, old, new in edits:
            assert old in files[f"package/{name}"]
            files[f"package/{name}"] = files[f"package/{name}"].replace(old, new, 1)
        (tmp_path / "package/dist").mkdir(parents=True)
        for name, text in files.items():
            (tmp_path / name).write_text(text, "utf-8")
        broken = broken_promises(RELEASES[FIRST], surface(tmp_path / "package"))
        return {line.removeprefix("typescript sortition-client") for line in broken}

    return broken_by


@pytest.mark.parametrize("release", RELEASES)
def test_all_that_a_release_offered_is_still_there(release, app):
    assert broken_promises(RELEASES[release], surface(app / "node_modules/sortition-client")) == []


def test_removing_an_entry_point_an_export_a_method_or_a_field_is_noticed(broken_by):
    assert {
        "/web",
        "/web.SortitionProvider",
        ".Gateway",
        ".Sortition | is a value",
        ".Sortition.enroll",
        ".Sortition.logOut",
        ".Options.maxQueue",
        '.Answer.reason | may be "STATIC"',
        ".Dropped.why | is always there",
    } <= broken_by(
        ("package.json", '"./web": "./dist/web.js",', ""),
        ("dist/index.d.ts", 'export type { Gateway } from "./service.js";', ""),
        ("dist/index.d.ts", " Sortition,", " type Sortition,"),
        ("dist/client.d.ts", "enroll(): Promise<boolean>;", ""),
        ("dist/client.d.ts", "logOut():", "private logOut():"),
        ("dist/client.d.ts", "maxQueue?: number;", ""),
        ("dist/answers.d.ts", ' | "STATIC"', ""),
        ("dist/outbox.d.ts", "why: string;", "why?: string;"),
    )


def test_requiring_an_argument_or_a_field_or_moving_an_argument_is_noticed(broken_by):
    assert broken_by(
        ("dist/client.d.ts", "flush():", "flush(timeoutMs: number):"),
        ("dist/client.d.ts", "options?: Options", "options: Options"),
        ("dist/client.d.ts", "unitType?: string", "unitType: string"),
        ("dist/client.d.ts", "prefetch(read", "prefetch(only?: string[], read"),
        ("dist/server.d.ts", "sortition: Sortition)", "sortition: Sortition, domain: string)"),
        ("dist/storage.d.ts", "Storage {", "Storage { removeItem(key: string): void;"),
    ) == {
        ".Sortition.flush | requires timeoutMs",
        ".Sortition | requires options",
        ".Tracked | requires unitType",
        ".Sortition.prefetch | takes read at 0",
        "/server.SortitionProvider | requires domain",
        ".Storage | requires removeItem",
    }


def test_what_is_new_and_optional_or_was_private_breaks_no_promise(broken_by):
    assert not broken_by(
        ("dist/client.d.ts", "flush():", "novel(one: string): void; flush(timeoutMs?: number):"),
        ("dist/client.d.ts", "private forget;", ""),
        ("dist/answers.d.ts", "value?: unknown;", "value?: unknown; novel?: string;"),
        ("dist/index.d.ts", "export", "export interface Novel { one: string }\nexport"),
    )
