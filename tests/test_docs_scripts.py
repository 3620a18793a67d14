"""The scripts behind docs/studies.md, on a small study."""

import shutil

import pandas as pd
import pytest

import envyless as el
from docs.scripts import study_enumeration, study_tables


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("study")
    el.experiment(folder, agents=4, houses=5, densities=0.8, valuations="borda", trials=8, jobs=1)
    return folder


def test_the_tables_agree_with_pandas(study, capsys):
    study_tables.main(study)
    printed = capsys.readouterr().out
    trials = pd.read_csv(study / "trials.csv").pivot(index="trial", columns="allocation")
    envious, welfare = trials["envious"], trials["utilitarian"].mean()
    assert " / ".join(f"{envious[cell].mean():.2f}" for cell in study_tables.CELLS) in printed
    gap = envious["MEMW"] - envious["MEC"]
    spread = 2.364624 * gap.sem()  # Student's t for 8 trials
    assert gap.any()
    assert f"{gap.mean():.2f} ± {spread:.2f}; {(gap > 0).sum()} above, 0 below" in printed
    assert f"| {1 - welfare['MEC'] / welfare['MEMW']:.2%} |" in printed


def test_the_enumeration_finds_a_wrong_row(study, tmp_path, capsys):
    assert study_enumeration.main(study) == 0
    assert "32 of 32 rows agree" in capsys.readouterr().out
    folder = shutil.copytree(study, tmp_path / "altered")
    trials = pd.read_csv(folder / "trials.csv")
    trials.loc[0, "envious"] += 1
    trials.to_csv(folder / "trials.csv", index=False)
    assert study_enumeration.main(folder) == 1
    assert "31 of 32 rows agree" in capsys.readouterr().out
