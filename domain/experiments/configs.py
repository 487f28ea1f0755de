"""Variant configs: what may be written, and the one form in which they are served."""

from collections.abc import Iterator
from typing import Any, Literal

from msgspec import Struct

from domain.errors import Fault, join
from domain.identifiers import is_uuid
from domain.json_values import encode

ConfigFormat = Literal["unified", "plain"]
MAX_CONFIG_BYTES = 64 * 1024

_SECTIONS_NEEDED = {
    "mlflow_model": ("mlflow_model",),
    "prompt_template": ("prompt_config",),
    "hybrid": ("mlflow_model", "prompt_config"),
}
_SECTIONS = ("mlflow_model", "prompt_config", "flow_config", "params")
_UUID_FIELD = {"mlflow_model": "policy_version_id", "prompt_config": "prompt_version_id"}
_LEGACY_MODEL = ("policy_version_id", "model_name")


class ParsedConfig(Struct, frozen=True):
    """`served` is None if there are faults. Their fields are paths inside the config."""

    served: dict[str, Any] | None
    faults: tuple[Fault, ...] = ()
    legacy: bool = False
    unknown_keys: tuple[str, ...] = ()


def parse_config(config: object, config_format: ConfigFormat) -> ParsedConfig:
    if config is None or config == {}:
        return ParsedConfig({})
    if not isinstance(config, dict):
        return ParsedConfig(None, (Fault("", "config must be a JSON object"),))
    if config_format == "plain":
        return ParsedConfig(config)

    given = _without_nulls(config)
    legacy = "execution_strategy" not in given
    if legacy and "policy_version_id" not in given:
        hint = (
            "config needs execution_strategy or policy_version_id; "
            "for free-form JSON set config_format: plain"
        )
        return ParsedConfig(None, (Fault("", hint),))

    served: dict[str, Any]
    if legacy:
        known = (*_LEGACY_MODEL, "flow_config", "params")
        model = {key: given[key] for key in _LEGACY_MODEL if key in given}
        served = {"execution_strategy": "mlflow_model", "mlflow_model": model}
        faults = list(_section_faults("mlflow_model", model, path=""))
    else:
        known = _SECTIONS
        served = {"execution_strategy": given["execution_strategy"]}
        faults = list(_strategy_faults(given))

    for name in (name for name in _SECTIONS if name in known and name in given):
        served[name] = section = given[name]
        if not isinstance(section, dict):
            faults.append(Fault(name, f"{name} must be an object"))
        elif name in _UUID_FIELD:
            faults += _section_faults(name, section, path=name)
            served[name] = {
                key: value
                for key, value in section.items()
                if value is not None or key != "model_name"
            }
    served.setdefault("params", {})
    unknown = tuple(key for key in given if key not in (*known, "execution_strategy"))
    return ParsedConfig(None if faults else served, tuple(faults), legacy, unknown)


def faults_on_write(config: object, config_format: ConfigFormat, path: str) -> Iterator[Fault]:
    """Stricter than reading: a key that would be dropped is refused."""
    if len(encode(config)) > MAX_CONFIG_BYTES:
        yield Fault(path, f"config must be at most {MAX_CONFIG_BYTES // 1024} KiB")
        return
    parsed = parse_config(config, config_format)
    for fault in parsed.faults:
        yield Fault(join(path, fault.field) if fault.field else path, fault.error)
    for key in parsed.unknown_keys:
        yield Fault(join(path, key), "unknown key; put your own keys under params")


def is_config(field: str) -> bool:
    """Whether this field of an audit entry is a variant's config."""
    return field.endswith("].config")


def _without_nulls(config: dict[str, Any]) -> dict[str, Any]:
    known = ("execution_strategy", *_SECTIONS, *_LEGACY_MODEL)
    return {key: value for key, value in config.items() if value is not None or key not in known}


def _strategy_faults(given: dict[str, Any]) -> Iterator[Fault]:
    strategy = given["execution_strategy"]
    if not isinstance(strategy, str) or strategy not in _SECTIONS_NEEDED:
        choices = ", ".join(_SECTIONS_NEEDED)
        yield Fault("execution_strategy", f"execution_strategy must be one of {choices}")
        return
    for name in _SECTIONS_NEEDED[strategy]:
        if name not in given:
            yield Fault(name, f"{name} is required for execution_strategy {strategy}")


def _section_faults(name: str, section: dict[str, Any], path: str) -> Iterator[Fault]:
    id_field = _UUID_FIELD[name]
    texts = ("model_provider", "model_name") if name == "prompt_config" else ("model_name",)
    for key in (id_field, *texts):
        value = section.get(key)
        if value is None:
            if (name, key) != ("mlflow_model", "model_name"):
                yield Fault(join(path, key), f"{key} is required")
        elif key == id_field:
            if not is_uuid(value):
                yield Fault(join(path, key), f"{key} must be a valid UUID")
        elif not isinstance(value, str) or not value.strip():
            yield Fault(join(path, key), f"{key} must be non-empty text")
