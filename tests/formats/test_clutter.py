"""Whatever the layout and the clutter, a market is read rightly or asked about."""

import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.formats.clutter import LAYOUTS, PLACES, sample
from tests.formats.helpers import outcomes
from tests.profiles import scale_examples

pytestmark = pytest.mark.filterwarnings("ignore::envyless.EnvylessWarning")
EVERY_PLACE = {place for places in PLACES.values() for place in places}


def is_right(instance, people):
    found = [(name.split(" (")[0], instance.preferences(name)) for name in instance.agents]
    return found == people and EVERY_PLACE.issuperset(instance.houses)


@pytest.mark.parametrize("layout", LAYOUTS)
@scale_examples(40)
@given(seed=st.integers(0, 2**32))
def test_read_rightly_at_once_or_by_some_answer(layout, seed):
    text, options, people = sample(random.Random(seed), layout)
    assert any(is_right(instance, people) for instance in outcomes(text, **options)), text
