"""Each release's TypeScript client, from its tarball, against the service of this checkout."""

import json
import subprocess
import tarfile

import pytest

from tests.released.clients import (
    FOLDERS,
    SMALL_QUOTA,
    batches,
    experiment,
    flag,
    packed,
    refusals,
    result,
    single_evaluations,
    tracked,
    variants,
)
from tests.support.service import MEMORY, TOKENS, Sortition

PROGRAM = """
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { Sortition } from "sortition-client";

const [url, file, ...names] = process.argv.slice(2);
const [name] = names, ios = { os: "ios" }, north = { shop: "north" }, said = [], dropped = [];
const stored = () => (existsSync(file) ? JSON.parse(readFileSync(file, "utf8")) : {});
const storage = {
  getItem: (key) => stored()[key],
  setItem: (key, value) => writeFileSync(file, JSON.stringify({ ...stored(), [key]: value })),
};
const common = { timeoutMs: 30_000, onDrop: ({ item }) => dropped.push(item.id) };
const onServer = () => new Sortition(url, { ...common, token: "client-secret" });
const onDevice = (options) =>
  new Sortition(url, { ...common, publicKey: "public-key", context: ios, storage, ...options });
// It sends the headers that a gateway adds for a user whom it knows.
const gatewayOf = (user) => ({
  url, headers: () => ({ "fetch-auth-token": "gateway-secret", "fetch-auth-userid": user }),
});
%s
const files = ["", "/web", "/server"].map((path) => import.meta.resolve(`sortition-client${path}`));
console.log(JSON.stringify({ said, dropped, files }));
"""


@pytest.fixture(scope="module")
def service():
    with Sortition(TOKENS | MEMORY | SMALL_QUOTA) as running:
        yield running


@pytest.fixture(params=FOLDERS)
def run(request, released_apps, service, tmp_path):
    """It runs code in Node and gives that code's `said`. The runs of one test share a storage."""
    app = released_apps[request.param].resolve()
    installed = app / "node_modules/sortition-client"
    with tarfile.open(packed(request.param, "tgz")) as archive:
        for member in archive:
            path = installed / member.name.removeprefix("package/")
            assert path.read_bytes() == archive.extractfile(member).read()

    def run(code, *names, dropped=()):
        (app / "program.js").write_text(PROGRAM % code)
        command = ["node", "program.js", service.url, tmp_path / "storage.json", *names]
        ended = subprocess.run(command, cwd=app, capture_output=True, text=True, timeout=120)
        # The client throws nothing, so trouble shows only in its warnings.
        assert (ended.returncode, ended.stderr) == (0, "")
        report = json.loads(ended.stdout)
        assert {file.partition("/dist/")[0] for file in report["files"]} == {installed.as_uri()}
        assert report["dropped"] == list(dropped)
        return report["said"]

    return run


def test_a_servers_variants_values_and_events_reach_the_result(service, run):
    name = experiment(service, {"tone": "short"}, overrides={"qa": "control"})
    code = """
        const sortition = onServer();
        said.push(
          await sortition.variant(name, "own", { unitId: "u1", context: ios }),
          await sortition.value(name, {}, { unitId: 2, context: ios }),
          await sortition.variant(name, "own", { unitId: "qa", context: ios }),
          await sortition.variant(name, "own", { unitId: "u3", context: { os: "android" } }),
          (await sortition.peek(name, { unitId: "u4", context: ios })).reason,
          (await sortition.peek("missing", { unitId: "u1" })).reason,
        );
        sortition.track(name, { unitId: "u1", value: 10, id: "order", properties: north });
        sortition.track(name, { unitId: "u1", value: 10, id: "order", properties: north });
        sortition.track("sortition.reserved", { unitId: "u1", id: "refused" });
        sortition.track(name, { unitId: 2, properties: north });
        sortition.track(name, { unitId: 2, value: 100, properties: { shop: "south" } });
        await sortition.close();
    """
    said = run(code, name, dropped=["refused"])
    assert said == ["treatment", {"tone": "short"}, "control", "own", "SPLIT", "NOT_FOUND"]
    assert result(service, name) == {"treatment": (2, 5.5)}


def test_a_prefetch_answers_for_all_and_only_what_is_exposed_counts(service, run):
    seen, unseen = experiment(service), experiment(service, 3)
    before = single_evaluations(service)
    code = """
        const sortition = onServer(), read = { unitId: "u1", context: ios };
        said.push(await sortition.prefetch(read));
        for (const each of names) said.push((await sortition.peek(each, read)).value);
        sortition.expose(name, sortition.last(name, read), read);
        sortition.track(name, { unitId: "u1", value: 4, properties: north });
        said.push(await sortition.flush());
        await sortition.peek(name, { unitId: "not fetched ahead" });
    """
    assert run(code, seen, unseen) == [True, "treated", 3, True]
    assert single_evaluations(service) - before == 1
    assert (result(service, seen), result(service, unseen)) == ({"treatment": (1, 4)}, {})


@pytest.mark.parametrize("sdk", ["server", "web"])
def test_an_openfeature_provider_gives_each_type_and_tracks(service, run, sdk):
    values = [True, "treated", 0.5, {"tone": "short"}]
    names = [experiment(service, value, anonymous=True) for value in values]
    code = """
        const isWeb = "SDK" === "web";
        const { OpenFeature } = await import("@openfeature/SDK-sdk");
        const { SortitionProvider } = await import("sortition-client/SDK");
        await OpenFeature.setContext(isWeb ? ios : { ...ios, targetingKey: "u1" });
        const provider = new SortitionProvider(isWeb ? onDevice({ context: {} }) : onServer());
        await OpenFeature.setProviderAndWait(provider);
        const client = OpenFeature.getClient();
        const fallbacks = Object.entries({ Boolean: false, String: "", Number: 0, Object: {} });
        said.push((await client.getBooleanDetails("missing", false)).errorCode);
        for (const [place, [kind, fallback]] of fallbacks.entries()) {
          const details = await client[`get${kind}Details`](names[place], fallback);
          said.push([details.value, details.variant, details.reason]);
          client.track(names[place], ...(isWeb ? [] : [{}]), { value: 12.5, ...north });
        }
        await OpenFeature.close();
    """
    said = run(code.replace("SDK", sdk), *names)
    assert said == ["FLAG_NOT_FOUND", *([value, "treatment", "SPLIT"] for value in values)]
    assert [result(service, name) for name in names] == [{"treatment": (1, 12.5)}] * 4


def test_flags_of_each_type_are_read_and_send_no_exposure(service, run):
    values = [True, "treated", 0.5, {"tone": "short"}]
    names, before = [flag(service, value) for value in values], batches(service)
    code = """
        const [server, device] = [onServer(), onDevice({ context: {} })];
        const read = async (client, fallbacks, who) => {
          for (const each of names) said.push(await client.value(each, fallbacks.shift(), who));
        };
        await read(server, [false, "own", 9, { own: 1 }], { unitId: "u1", context: ios });
        await device.prefetch();
        await read(device, [true, "own", 9, { own: 1 }]);
        await Promise.all([server.close(), device.close()]);
    """
    assert run(code, *names) == [*values, False, "", 0, {}]
    assert batches(service) == before


def test_a_visitor_keeps_the_variant_at_login_and_counts_as_one_unit(service, run):
    name = experiment(service, anonymous=True)
    code = """
        const sortition = onDevice();
        said.push(await sortition.variant(name, "own"));
        sortition.track(name, { value: 1, properties: north });
        await sortition.close();
    """
    assert run(code, name) == ["treatment"]
    assert result(service, name) == {"treatment": (1, 1)}

    # From here on, whoever draws anew gets the other variant.
    service.patch(name, variants=variants(1, 0))
    code = """
        const sortition = onDevice({ maxAgeMs: 0, gateway: gatewayOf(`user-of-${name}`) });
        said.push(await sortition.identify(`user-of-${name}`));
        said.push(await sortition.variant(name, "own"));
        sortition.track(name, { value: 2, properties: north });
        await sortition.logOut();
        said.push(await sortition.variant(name, "own"));
        await sortition.close();
    """
    assert run(code, name) == [True, "treatment", "control"]
    assert service.variant(name, f"user-of-{name}", context={"os": "ios"}) == "treatment"
    assert result(service, name) == {"treatment": (1, 3), "control": (1, 0)}


def test_a_queue_kept_in_storage_is_sent_by_the_next_process(service, run):
    name = experiment(service, anonymous=True)
    code = """
        const sortition = onDevice({ onError() {} });
        await sortition.prefetch();
        globalThis.fetch = () => Promise.reject(new TypeError("The device is offline."));
        said.push(await sortition.variant(name, "own"));
        sortition.track(name, { value: 7, properties: north });
        said.push(await sortition.flush());
        await sortition.close();
    """
    assert run(code, name) == ["treatment", False]
    assert result(service, name) == {}

    assert run("said.push(await onDevice().flush());", name) == [True]
    assert result(service, name) == {"treatment": (1, 7)}


@pytest.mark.slow
def test_a_device_that_is_over_its_quota_loses_no_event(service, run):
    name = experiment(service)
    code = """
        const sortition = onDevice({ onError: () => {} });
        for (let n = 0; n < 25; n++) sortition.track(name);
        do await new Promise((resolve) => setTimeout(resolve, 200));
        while (!(await sortition.flush()));
        await sortition.close();
    """
    before = refusals(service)
    run(code, name)
    assert (tracked(service, name), refusals(service) > before) == (25, True)
