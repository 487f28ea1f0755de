import pytest

from domain.errors import Invalid
from domain.measurement.events import Conversion, check_metric_limit
from tests.support.experiments import NOW, faults


def test_the_201st_metric_is_refused():
    known = [str(n) for n in range(199)]
    batch = [Conversion("u", metric, 1, None, NOW) for metric in ("new", "0", "newer", "new")]
    with pytest.raises(Invalid) as raised:
        check_metric_limit(known, batch)
    assert list(faults(raised)) == ["conversions[2].metric"]
