import pytest

from entrypoints.figures import quantile_name, with_unit


@pytest.mark.parametrize(
    ("value", "unit", "shown"),
    [
        (12.5, "$", "$12.50"),
        (-1234.567, "R$", "-R$1,234.57"),
        (0.5, "€", "€0.50"),
        (0, "$", "$0.00"),
        (0.000012, "$", "$0.000012"),
        (840.3, "ms", "840 ms"),
        (12345.6, "tokens", "12,346 tokens"),
        (2.5, "%", "2.5%"),
        (840.3, None, "840.30"),
        (None, "ms", "–"),
    ],
)
def test_a_figure_is_written_as_its_unit_usually_is(value, unit, shown):
    assert with_unit(value, unit) == shown


def test_a_quantile_is_named_by_its_percentage():
    assert [*map(quantile_name, (0.5, 0.95, 0.999, 0.57))] == ["p50", "p95", "p99.9", "p57"]
