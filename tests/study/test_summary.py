import pandas as pd
import pytest
from scipy import stats

from envyless.study.summary import MEASURES, margin


@pytest.mark.parametrize("measure", MEASURES)
def test_means_and_intervals_agree_with_pandas_and_scipy(reference, measure):
    keys = ["valuation", "houses", "density", "allocation"]
    samples = pd.DataFrame(reference.rows).groupby(keys, sort=False)[measure]
    summary = pd.DataFrame(reference.summary)
    assert list(summary[measure]) == pytest.approx(list(samples.mean()), abs=1e-6)
    margins = samples.sem() * stats.t.ppf(0.975, 2)
    assert list(summary[f"{measure}_margin"]) == pytest.approx(list(margins), abs=1e-6)


def test_one_trial_has_no_interval():
    assert margin([4]) is None
