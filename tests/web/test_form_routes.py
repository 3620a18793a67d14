import html
import io
import re

import openpyxl
import pytest

from envyless.model.instance import market_of
from envyless.web import form_routes
from tests.web.helpers import CHOICES, ROOMS

BY_NUMBER = "Name,First choice,Second choice\nAna,1,2\nBo,3,1\n"


def places(*rows):
    columns = "name", "seats", "minimum", "must_open", "group"
    return {
        f"place-{k}-{column}": text
        for k, row in enumerate(rows)
        for column, text in zip(columns, row, strict=False)
    }


def add(user, role, *people, **fields):
    names = {f"person-{k}": name for k, name in enumerate(people)}
    return user.send(f"{user.url}/rules", role=role, **names, **fields)


def market(user):
    return market_of(user.workspace.attempt.instance)


def test_a_new_supervisor_brings_the_table_back_for_a_limit(user):
    user.upload()
    rows = places(("Attic", "2", "", "yes", "Roy"), ("Den", "1", "", "", "roy; Li"), ("Loft", "1"))
    assert user.send(f"{user.url}/places", **rows).url.path.endswith("/places")
    assert 'aria-label="Attic must open" checked' in user.page.text
    limits = {"group-0-name": "Roy", "group-0-cap": "2", "group-1-name": "Li"}
    user.send(f"{user.url}/places", **rows, **limits, **{"group-1-minimum": "1"})
    assert 'The group "Roy" takes at most 2' in user.sees
    again = user.client.get(f"{user.url}/places").text
    assert 'name="group-1-minimum" value="1"' in again
    assert 'name="place-1-group" value="Roy; Li"' in again


def test_a_slip_in_the_table_names_its_place_and_loses_nothing(user):
    user.upload(houses=ROOMS)
    before = user.workspace.attempt
    user.send(f"{user.url}/places", **places(("Attic", "7"), ("Den", "many"), ("Loft", "1")))
    assert '"Den": "many" is not a number of seats' in user.sees
    assert 'name="place-0-seats" value="7"' in user.page.text
    assert user.workspace.attempt is before


def test_places_that_the_preferences_give_by_their_ids_stay_the_same_places(user):
    rooms = {3: "Attic", 1: "Den", 2: "Loft"} | {k: f"Hut {chr(65 + k)}" for k in range(4, 20)}
    houses = "ID,Room,Seats\n" + "".join(f"{k},{name},1\n" for k, name in rooms.items())
    user.upload(BY_NUMBER, houses=houses)
    user.send(f"{user.url}/places", **places(*((name, "2") for name in [*rooms.values(), "Shed"])))
    assert "20 places, 40 seats" in user.sees
    assert "Ana Den (2), Loft (1) Bo Attic (2), Den (1)" in user.sees


def test_a_table_that_would_change_what_people_asked_for_is_refused(user):
    user.upload(BY_NUMBER, houses=ROOMS)
    user.send(f"{user.url}/places", **places(("Den", "1"), ("Attic", "1"), ("Loft", "1")))
    assert "would stand for other places" in user.sees


def test_too_many_places_for_the_table_are_offered_as_a_file(user, monkeypatch):
    monkeypatch.setattr(form_routes, "MOST_PLACES", 2)
    user.upload()
    assert "Download them as a file" in user.client.get(f"{user.url}/places").text
    text = user.client.get(f"{user.url}/places.csv").content.decode("utf-8-sig")
    assert text.splitlines() == ["place,seats", "Attic,1", "Den,1", "Loft,1"]


@pytest.mark.parametrize(
    "names",
    [("1", "2", "3"), ("=1+1", "-x", "@y"), ("Li, Wei", "Ana and Bo", 'A "B"'), ("007", "7", "07")],
)
def test_odd_names_survive_the_files_that_the_forms_make(user, names):
    quoted = ['"' + name.replace('"', '""') + '"' for name in names]
    user.upload("Name,First choice\n" + "".join(f"{name},=Den\n" for name in quoted))
    user.send(f"{user.url}/places", **places(("=Den", "3")))
    add(user, "together", *names[:2])
    add(user, "apart", *names[1:])
    add(user, "forbidden", person=names[2], place="=Den")
    add(user, "together", *names[:2])
    found = market(user)
    assert [team.members.tolist() for team in found.together] == [[0, 1]]
    assert [rule.limits.agents.tolist() for rule in found.apart] == [[1, 2]]
    assert (found.capacity.tolist(), found.forbidden.owners().tolist()) == ([3], [2])


def test_a_rule_that_contradicts_another_is_not_kept(user):
    user.upload()
    add(user, "pinned", person="Ana", place="Den")
    add(user, "pinned", person="Bo", place="Den")
    assert '"Den" has 1 seat' in user.sees
    assert market(user).pinned.tolist() == [1, -1, -1]


def test_a_rule_about_somebody_who_left_can_be_removed(user):
    user.upload()
    add(user, "together", "Ana", "Bo")
    user.change({"source": CHOICES.replace("Bo,Attic,Loft\n", "")})
    assert "Change the rules" in user.sees
    for _ in range(2):
        add(user, "together", remove='["Ana", "Bo"]')
    assert list(user.workspace.attempt.inputs.files) == ["source"]


def test_the_users_own_file_of_rules_is_never_overwritten(user):
    user.upload(together="Ana,Bo\n")
    assert "These come from your file together.csv" in user.client.get(f"{user.url}/rules").text
    assert add(user, "together", "Bo", "Cleo").status_code == 400
    assert user.client.get(f"{user.url}/files/together").content == b"Ana,Bo\n"


def test_columns_with_few_values_are_suggested_for_a_quota(user):
    user.upload("Name,Class,First choice\nAna,7a,Den\nBo,7a,Den\nCy,7b,Loft\n")
    text = user.client.get(f"{user.url}/rules").text
    suggested = '<option value="each Class"><option value="Class=7a"><option value="Class=7b">'
    assert f'<datalist id="selections">{suggested}</datalist>' in text


def test_marking_starts_on_the_sheet_that_was_read_and_takes_several_header_rows(user):
    book, data = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Read me"])
    sheet = book.create_sheet("Answers")
    for row in (["", "First", "Second"], ["Name", "choice", "choice"], ["Ana", "Den", "Loft"]):
        sheet.append(row)
    book.save(data)
    user.upload(("form.xlsx", data.getvalue()))
    assert 'name="sheet" value="Answers"' in user.client.get(f"{user.url}/mark").text
    ticks = dict.fromkeys(["header-1", "header-2", "person-1", "columns-2", "columns-3"], "on")
    user.send(f"{user.url}/mark", sheet="Answers", **ticks)
    options = {"sheet": "Answers", "header": "1:2", "person": "$A", "columns": "$B:$C"}
    assert user.workspace.attempt.inputs.options == options
    assert "Ana Den (2), Loft (1)" in user.sees


def table_on(user):
    """The fields of the table of places, as the browser would send them."""
    inputs = re.findall(
        r'<input type="(?:text|number|hidden)"[^>]* name="(.*?)" value="(.*?)"',
        user.visit(f"{user.url}/places").text,
    )
    return {name: html.unescape(value) for name, value in inputs}


def save_table(user, changes):
    fields = {f"place-{name}": text for name, text in changes.items()}
    return user.send(f"{user.url}/places", **table_on(user) | fields)


def test_a_place_is_renamed_with_its_rules_and_its_other_columns_and_is_removed(user):
    user.upload(houses="Room,Seats,Floor\nAttic,1,top\nDen,1,low\nLoft,1,top\nShde,1,yard\n")
    add(user, "pinned", person="Ana", place="Shde")
    save_table(user, {"3-name": "Shed"})
    assert '"Ana" is pinned to "Shed"' in user.sees
    assert b"Shed,1,yard" in user.visit(f"{user.url}/files/houses").content
    save_table(user, {"3-remove": "yes"})
    assert 'This does not fit the pin “"Ana" in "Shed"”' in user.sees
    add(user, "pinned", remove='["Ana", "Shed"]')
    save_table(user, {"3-remove": "yes"})
    assert market(user).houses.all == ("Attic", "Den", "Loft")


def test_the_new_places_of_a_newer_export_appear_in_the_table(user):
    user.upload()
    save_table(user, {"0-seats": "5"})
    user.change({"source": CHOICES + "Dev,Shed,Barn\n"})
    assert "Open the table of places" in user.sees
    table = table_on(user)
    assert [table[f"place-{k}-name"] for k in (0, 3, 4)] == ["Attic", "Shed", "Barn"]
    save_table(user, {"3-seats": "2", "4-seats": "1"})
    assert market(user).capacity.tolist() == [5, 1, 1, 2, 1]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"3-name": "attic", "3-seats": "1"}, '"attic" and "Attic" are the same name'),
        ({"1-seats": "0", "1-must_open": "yes"}, '"Den" must open, but has 0 seats'),
        ({"3-seats": "2"}, "A row has no name"),
        ({"3-name": "Shed"}, '"Shed": the number of seats is missing'),
        ({"1-remove": "yes"}, 'this changes "Den". To cancel a place, give it 0 seats'),
    ],
)
def test_a_slip_in_the_table_is_caught_in_the_words_of_the_table(user, changes, message):
    user.upload()
    save_table(user, changes)
    assert message in user.sees
    assert ".csv" not in user.sees
    assert "houses" not in user.workspace.inputs.files


def test_any_button_saves_every_rule_that_is_typed_and_a_near_miss_is_a_question(user):
    user.upload(CHOICES.replace("Ana", "Tina Smith"))
    typed = {"pinned:person": "Ina Smith", "pinned:place": "Den"}
    typed |= {"forbidden:person": "Bo", "forbidden:place": "Den"}
    user.send(f"{user.url}/rules", action="done", **typed)
    assert 'Did you mean "Tina Smith"?' in user.sees
    assert 'value="Ina Smith"' in user.page.text
    assert list(user.workspace.inputs.files) == ["source", "forbidden"]
    typed["pinned:person"] = "Smith, Tina"
    assert user.send(f"{user.url}/rules", action="done", **typed).url.path == user.url
    assert '"Tina Smith" is pinned to "Den". "Bo" must not get "Den".' in user.sees


def test_a_rule_is_edited_in_place_and_every_label_stays(user):
    user.upload(apart="person,set\nAna,Twins\nBo,Twins\n")
    add(user, "apart", "Bo", "Cleo")
    user.send(f"{user.url}/rules", **{"apart:edit": '["Ana", "Bo"]'})
    assert 'name="apart:label" value="Twins"' in user.page.text
    add(user, "apart", "Ana", "Cleo", replaces='["Ana", "Bo"]')
    assert 'Twins: "Ana" and "Cleo" Edit Remove Set 1: "Bo" and "Cleo"' in user.sees
    add(user, "apart", "Ana", "Bo", label="twins")
    assert 'Another separation is called "twins"' in user.sees


def test_a_rule_about_somebody_who_left_is_named_as_a_rule_and_can_be_edited(user):
    user.upload()
    add(user, "apart", "Ana", "Bo", "Cleo")
    user.change({"source": CHOICES.replace("Bo,Attic,Loft\n", "")})
    assert 'The separation “Set 1: "Ana", "Bo" and "Cleo"”' in user.sees
    assert "cell A3" not in user.sees
    add(user, "apart", "Ana", "Cleo", replaces='["Ana", "Bo", "Cleo"]')
    assert [rule.members.tolist() for rule in market(user).apart] == [[0, 1]]


def test_marks_can_say_that_people_are_in_columns_and_that_the_last_is_best(user):
    user.upload("who,Ana,Bo\nx,Attic,Den\ny,Den,Loft\n")
    user.visit(f"{user.url}/mark?people=columns")
    assert "B Ana Attic Den" in user.sees
    ticks = ["transpose", "last_is_best", "header-1", "person-1", "columns-2", "columns-3"]
    user.send(f"{user.url}/mark", **dict.fromkeys(ticks, "on"))
    assert "Ana Den (2), Attic (1) Bo Loft (2), Den (1)" in user.sees
    again = user.visit(f"{user.url}/mark").text
    assert set(re.findall(r'name="([^"]*)"[^>]* checked', again)) == {"pen", *ticks[1:]}


@pytest.mark.parametrize(
    "source", [("a.xlsx", b"PK\x03\x04 cut"), ("a.pdf", b"%PDF-1.4"), ("a.json", b"{}")]
)
def test_marking_is_not_offered_for_a_file_that_is_no_table(user, source):
    user.upload(source)
    assert "Mark the rows" not in user.sees
    assert user.visit(f"{user.url}/mark").url.path == user.url
