"""The packed clients of each release, and the experiments that they are tried on."""

from pathlib import Path

from tests.support.service import definition

FOLDERS = {
    path.name: path for path in sorted(Path(__file__).parent.glob("[0-9a-f]*")) if path.is_dir()
}
SMALL_QUOTA = {"SORTITION_DEVICE_EVENTS_BURST": "20", "SORTITION_DEVICE_EVENTS_PER_MINUTE": "120"}


def packed(release, suffix):
    [path] = FOLDERS[release].glob(f"*.{suffix}")
    return path


def experiment(service, value="treated", **fields):
    """All whose context has the `os` ios get the treatment, whose value as a flag is `value`.

    Its metric sums the events that have the experiment's own name and the `shop` north. So a figure
    in its result shows that the context, the attributes and the properties all arrived.
    """
    name = definition()["name"]
    metric = {"name": name, "kind": "sum", "event": name, "where": {"shop": "north"}}
    service.api("POST", "metrics", metric | {"cap": None, "baseline_days": 0}, 201)
    return service.create(
        name,
        config_format="plain",
        variants=variants(0, 1, value),
        targeting=[{"attribute": "os", "op": "in", "value": ["ios"]}],
        analysis={"primary": name, "segments": ["os"]},
        **fields,
    )


def variants(control, treatment, value="treated"):
    return [
        {"name": "control", "allocation": control, "config": {"value": type(value)()}},
        {"name": "treatment", "allocation": treatment, "config": {"value": value}},
    ]


def flag(service, value):
    """All whose context has the `os` ios get `value`. The default is the empty one of its type."""
    rule = {"targeting": [{"attribute": "os", "op": "in", "value": ["ios"]}], "value": value}
    fields = {"name": definition()["name"], "default": type(value)(), "rules": [rule]}
    return service.api("POST", "flags", fields | {"anonymous": True}, 201)["name"]


def batches(service):
    """How many batches of events or exposures the service has been sent, accepted or not."""
    return service.metric("http_requests_total", route="/api/v1/events")


def result(service, name):
    """The units and their mean, by each variant that has any. All of them must be on ios."""

    def figures(part):
        return {
            row["name"]: (row["units"], row["mean"]) for row in part["variants"] if row["units"]
        }

    [metric] = service.api("GET", f"experiments/{name}/results")["analysis"]["metrics"]
    overall = figures(metric)
    segments = {segment["value"]: figures(segment) for segment in metric["segments"]}
    assert segments == ({"ios": overall} if overall else {})
    return overall


def single_evaluations(service):
    """How often the service was asked for one flag, and not for all of a unit's."""
    return service.metric("http_requests_total", route="/ofrep/v1/evaluate/flags/{key}")


def refusals(service):
    """How often the service has answered a batch with a 429."""
    return service.metric("http_requests_total", route="/api/v1/events", status="429")


def tracked(service, name):
    listed = service.api("GET", "events")["events"]
    return sum(each["count"] for each in listed if each["name"] == name)
