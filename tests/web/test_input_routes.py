import pytest

from tests.web.helpers import CHOICES, ROOMS


def test_files_can_be_added_and_removed(user):
    user.upload()
    user.change({"houses": ROOMS + "Porch,4\n"})
    assert "4 places, 7 seats" in user.sees
    user.change(remove="houses", capacity="2")
    assert "3 places, 6 seats" in user.sees


def test_an_answer_can_be_undone(user):
    user.upload("Name,Attic,Den\nAna,1,2\nBo,2,1\n")
    user.send(f"{user.url}/answer", cells="scores")
    assert "Ana Den (2), Attic (1)" in user.sees
    user.change(action="unanswer", cells="scores")
    assert "Are the numbers ranks or scores?" in user.sees


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"capacity": "many"}, "“Seats per place”: "),
        ({"time_limit": "soon"}, '“Time limit”: "soon" is not a number.'),
        ({"time_limit": "-1"}, "“Time limit”: "),
        ({"seed": "1.5"}, '“Lottery number”: "1.5" is not a whole number.'),
    ],
)
def test_a_bad_setting_is_named_and_stays_in_its_field(user, fields, message):
    user.upload()
    user.change(action="search", **fields)
    assert message in user.sees
    assert f'value="{next(iter(fields.values()))}"' in user.page.text
    assert user.workspace.search is None


def test_a_new_warning_is_shown_before_any_search(user):
    user.upload()
    user.change({"source": CHOICES + "Dev,Den,Den\n"}, action="search")
    assert "listed a place more than once" in user.sees
    assert user.workspace.search is None
    assert user.search().menu


def test_only_other_settings_start_another_search(user):
    user.upload()
    first = user.search()
    old_page = user.page.url
    assert user.search() is first
    assert user.search(seed="1") is not first
    assert user.client.get(f"{old_page}/A/allocation.csv").status_code == 409
