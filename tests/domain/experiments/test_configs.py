import pytest
from hypothesis import given
from hypothesis import strategies as st

from domain.experiments.configs import MAX_CONFIG_BYTES, faults_on_write, parse_config
from tests.support.strategies import json_values

U = "770e8400-e29b-41d4-a716-446655440002"
MODEL = {"policy_version_id": U, "model_name": "m"}
PROMPT = {"prompt_version_id": U, "model_provider": "acme", "model_name": "small"}


def errors(config, config_format="unified"):
    return [str(fault) for fault in faults_on_write(config, config_format, "config")]


@pytest.mark.parametrize("config", [None, {}])
def test_no_config_is_served_as_an_empty_object(config):
    assert parse_config(config, "unified").served == {}


def test_the_legacy_form_is_served_as_the_unified_one():
    parsed = parse_config(MODEL | {"params": {"t": 1}}, "unified")
    assert parsed.legacy
    assert parsed.served == {
        "execution_strategy": "mlflow_model",
        "mlflow_model": MODEL,
        "params": {"t": 1},
    }


def test_absent_parts_are_left_out_and_extra_keys_in_a_section_are_kept():
    model = {"policy_version_id": U, "model_name": None, "extra": None}
    config = {"execution_strategy": "mlflow_model", "mlflow_model": model, "flow_config": None}
    assert parse_config(config, "unified").served == {
        "execution_strategy": "mlflow_model",
        "mlflow_model": {"policy_version_id": U, "extra": None},
        "params": {},
    }


def test_every_fault_is_reported_at_once():
    config = {
        "execution_strategy": "hybrid",
        "prompt_config": {"prompt_version_id": "x", "model_name": 1},
        "params": [],
    }
    assert errors(config) == [
        "config.mlflow_model: mlflow_model is required for execution_strategy hybrid",
        "config.prompt_config.prompt_version_id: prompt_version_id must be a valid UUID",
        "config.prompt_config.model_provider: model_provider is required",
        "config.prompt_config.model_name: model_name must be non-empty text",
        "config.params: params must be an object",
    ]


def test_a_config_with_neither_key_hints_at_the_plain_format():
    [error] = errors({"colour": "red"})
    assert "config_format: plain" in error
    assert errors({"colour": "red"}, "plain") == []
    assert errors([1], "plain") == ["config: config must be a JSON object"]


def test_an_unknown_root_key_is_refused_on_write_and_dropped_on_read():
    config = {"execution_strategy": "prompt_template", "prompt_config": PROMPT, "temperature": 1}
    assert errors(config) == ["config.temperature: unknown key; put your own keys under params"]
    assert "temperature" not in parse_config(config, "unified").served


def test_a_config_may_be_64_kib():
    room = MAX_CONFIG_BYTES - len('{"a":""}')
    assert errors({"a": "x" * room}, "plain") == []
    assert errors({"a": "x" * (room + 1)}, "plain") == ["config: config must be at most 64 KiB"]


@given(
    st.sampled_from(
        ["execution_strategy", "mlflow_model", "prompt_config", "params", "policy_version_id"]
    ),
    json_values,
)
def test_what_is_served_is_a_valid_config_that_serves_as_itself(key, value):
    hybrid = {"execution_strategy": "hybrid", "mlflow_model": MODEL, "prompt_config": PROMPT}
    parsed = parse_config(hybrid | {key: value}, "unified")
    assert (parsed.served is None) == bool(parsed.faults)
    if parsed.served:
        assert parse_config(parsed.served, "unified").served == parsed.served
