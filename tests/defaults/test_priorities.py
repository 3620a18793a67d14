"""A lottery priority is drawn afresh, and a priority shows whom it did not help."""

import pytest

import envyless as el
from tests.defaults.helpers import load_uploads, read_page_text, write_files

LOTTERY = "--capacity 3 --priority lottery"
FORM = "Name,Year,Choice 1,Choice 2\nAna,9,Attic,Den\nBo,9,Attic,Loft\nCy,7,Attic,Den\n"


def list_winners(assignment):
    return tuple(person for person, place in assignment.items() if place)


def test_each_event_has_its_own_draw(copy_case, run_command):
    """Five equal draws of 3 from 30 have a probability below 1e-14."""
    copy_case("lottery-same-winners")
    names = ["ski", "rome", "ski", "rome", "ski"]
    results = [run_command(f"solve {name}.csv {LOTTERY} --json").json for name in names]
    assert len({list_winners(result["assignment"]) for result in results}) > 1
    instance = el.read("ski.csv", capacity=3, priority="lottery")
    for solve in (el.solve, el.serial_dictatorship):
        assert len({list_winners(solve(instance).assignment) for _ in names}) > 1


def test_the_seed_is_shown_stored_and_inherited(copy_case, run_command):
    copy_case("lottery-same-winners")
    summary = run_command(f"solve ski.csv {LOTTERY} -o ski.envyless -o r.html --publish").out
    result = el.load("ski.envyless")
    assert f"drawn with the seed {result.seed}." in summary
    assert f"drawn with the seed {result.seed}." in read_page_text("r.html")
    repeated = run_command(f"solve ski.csv {LOTTERY} --seed {result.seed} --json").json
    assert repeated["assignment"] == result.assignment
    assert run_command("solve ski.csv --current ski.envyless --json").json["seed"] == result.seed
    assert "It is optimal" in run_command("check ski.envyless").out


def test_without_the_seed_a_table_is_not_called_suboptimal(copy_case):
    copy_case("lottery-same-winners")
    result = el.solve(el.read("ski.csv", capacity=3, priority="lottery"))
    assert el.check(result.instance, result.assignment).optimal is None
    assert el.check(result.instance, result.assignment, seed=result.seed).optimal is True


def test_the_page_draws_a_seed_for_each_work(copy_case, user):
    copy_case("lottery-same-winners")
    seeds = set()
    for _ in range(3):
        user.upload(**load_uploads(source="ski.csv"))
        seed = user.search(capacity="3", priority="lottery").request.seed
        assert user.workspace.inputs.search["seed"] == str(seed)
        seeds.add(seed)
    assert len(seeds) > 1


def test_a_loss_within_a_class_is_not_counted(run_command):
    write_files(form=FORM)
    summary = run_command("solve form.csv --priority Year:high").out
    assert "Nobody lost a place that they prefer to somebody of a later priority" in summary


def test_losses_to_a_later_class_are_counted(run_command):
    write_files(form=FORM, quotas="Who,Where,Least\nYear=7,Attic,1\n")
    summary = run_command("solve form.csv --priority Year:high --quotas quotas.csv").out
    assert "2 people lost a place that they prefer to somebody of a later priority" in summary


def test_each_card_has_the_figures_of_the_first_class(user):
    user.upload(FORM)
    menu = user.search(priority="Year:high").menu
    assert user.sees.count("First in priority: Year 9 1st: 1, 2nd: 1") == len(menu.cards)


@pytest.mark.parametrize(
    ("header", "flags", "is_told"),
    [("Year", "", True), ("Mark", "", False), ("Mark", "--print-columns Mark", True)],
)
def test_a_letter_does_not_tell_who_ranks_higher_in_a_confidential_column(
    header, flags, is_told, run_command
):
    write_files(form=FORM.replace("Year", header))
    run_command(f"solve form.csv --priority {header}:high --letters m.html {flags}")
    assert ("higher priority" in read_page_text("m.html")) == is_told
