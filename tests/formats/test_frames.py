import numpy as np
import pandas as pd
import pytest

import envyless as el

CHOICES = pd.DataFrame(
    {"Name": ["Ana", "Bo, Jr"], "Choice 1": ["Attic", "Dén"], "Choice 2": ["Dén", None]}
)
PREFERENCES = {"Ana": {"Attic": 2, "Dén": 1}, "Bo, Jr": {"Dén": 2}}


def preferences(instance):
    return {agent: instance.preferences(agent) for agent in instance.agents}


@pytest.mark.parametrize(
    "frame",
    [
        CHOICES,
        CHOICES[::-1],
        CHOICES.set_index("Name"),
        CHOICES.set_index("Name").rename_axis(None),
        CHOICES.convert_dtypes(),
    ],
)
def test_read_takes_a_frame_with_any_index(frame):
    assert preferences(el.read(frame)) == PREFERENCES


def test_frames_for_other_files_are_kept_in_saved_work(tmp_path):
    places = pd.DataFrame({"Place": ["Attic", "Dén"], "Seats": [0, 2]})
    el.write(el.solve(el.read(CHOICES, places)), tmp_path / "work.envyless")
    assert el.load(tmp_path / "work.envyless").instance.capacities == {"Attic": 0, "Dén": 2}


def test_rankings_from_a_frame():
    assert preferences(el.Instance.from_rankings(CHOICES.set_index("Name"))) == PREFERENCES
    numbered = el.Instance.from_rankings(pd.DataFrame([[7, 8], [8, np.nan]]))
    assert repr(numbered.houses) == "(7, 8)"


def test_ranks_are_not_taken_for_houses():
    ranks = pd.DataFrame({"Attic": [1, None], "Dén": [2, 1]}, ["Ana", "Bo, Jr"])
    with pytest.raises(el.InputError, match='cells="ranks"'):
        el.Instance.from_rankings(ranks)
    assert preferences(el.read(ranks, cells="ranks")) == PREFERENCES


@pytest.mark.parametrize("values", [[[2, 0], [4, 10**15]], [[0.1, 0], [2.5, 3]], [[0, 0]]])
@pytest.mark.parametrize("rules", [{}, {"forbidden": [(0, 0)]}, {"rounds": 2}])
def test_an_instance_gives_its_values_back(values, rules):
    array = el.Instance(values, **rules).to_numpy()
    assert array.tolist() == values
    assert array.dtype.kind == np.array(values).dtype.kind
