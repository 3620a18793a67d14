"""With a people file, its names are printed, and those who did not answer are not forgotten."""

from pathlib import Path

import pytest

import envyless as el
from tests.defaults.helpers import load_uploads, read_page_text, write_files
from tests.report.handouts.helpers import papers, sheets

SOLVE = "solve form.csv --houses places.csv --people people.csv"


@pytest.mark.parametrize(
    "output", ["--lists o.html", "--letters o.html", "--letters o.csv", "--publish -o o.html"]
)
def test_the_registers_names_are_printed(output, copy_case, run_command):
    copy_case("typed-name-on-wall")
    run_command("solve form.csv --people pupils.csv --capacity 3 -o week.envyless")
    run_command(f"export week.envyless {output}")
    text = read_page_text(output.split()[-1])
    assert all(name in text for name in ("Ana Berg", "Maximilian Klein", "Léa Wolf"))
    assert all(name not in text for name in ("xX_Maxi_Xx", "Wolff"))


def test_a_printed_name_finds_its_person(copy_case, run_command):
    copy_case("typed-name-on-wall")
    write_files(apart="Maximilian Klein;Wolf Lea\n")
    solve = "solve form.csv --people pupils.csv --capacity 3 --apart apart.csv -o week.envyless"
    assert 'No two of "xX_Maxi_Xx" and "Lea Wolff"' in run_command(solve).out
    explanation = run_command("explain week.envyless 'Klein, Maximilian' --json").json
    assert explanation["agent"] == "xX_Maxi_Xx"


def test_a_non_respondent_is_counted_and_listed(copy_case, run_command):
    copy_case("non-responder-missing")
    summary = run_command(f"{SOLVE} -o week.envyless").out
    assert "4 of 5 people got a place" in summary
    run_command("export week.envyless --lists l.html --by Class -o r.xlsx -o r.html")
    *_, class_list, unplaced_list = papers(Path("l.html").read_bytes())
    assert class_list.endswith("3 Eli Fox (no place)")
    assert unplaced_list.endswith("Without a place 1 person Name Class 1 Eli Fox 7b")
    assert "Eli Fox" in str(sheets(Path("r.xlsx").read_bytes()))
    assert "4 of 5 people got a place" in read_page_text("r.html")
    assert run_command(f"{SOLVE} --json").json["non_respondents"] == ["Eli Fox"]


def test_a_non_respondent_is_missing_in_every_round(copy_case):
    copy_case("non-responder-missing")
    result = el.solve(el.read("form.csv", "places.csv", people="people.csv", rounds=2))
    el.write(result, "l.html", lists=True)
    assert sum("Eli Fox" in page for page in papers(Path("l.html").read_bytes())) == 2


def test_somebody_who_withdrew_is_not_listed(copy_case, run_command):
    copy_case("non-responder-missing")
    write_files(people="Name,Status\nAna Berg,\nBo Chen,\nCy Diaz,\nDi Evans,\nEli Fox,withdrawn\n")
    assert "4 of 4 people" in run_command(f"{SOLVE} --lists l.html").out
    assert "Eli" not in read_page_text("l.html")


def test_the_page_counts_and_lists_a_non_respondent(copy_case, user):
    copy_case("non-responder-missing")
    user.upload(**load_uploads(source="form.csv", houses="places.csv", people="people.csv"))
    user.search()
    assert "Everybody who answered gets a place that they listed" in user.sees
    user.open("/A")
    assert "4 of 5 people got a place" in user.sees
    user.open("/A/lists.html")
    assert "Eli Fox" in user.sees


def test_somebody_who_has_gone_is_no_non_respondent(copy_case, run_command):
    copy_case("typed-name-on-wall")
    form = Path("form.csv").read_text().replace("Lea Wolff", "lw").replace(",ana,", ",ab,")
    write_files(form=form, later="".join(x for x in form.splitlines(True) if "Maxi" not in x))
    run_command("solve form.csv --people pupils.csv --capacity 3 -o first.envyless")
    for current, output in (("first", "second"), ("second", "third")):
        run_command(
            f"solve later.csv --current {current}.envyless -o {output}.envyless --lists l.html"
        )
        assert "Maxi" not in read_page_text("l.html")
