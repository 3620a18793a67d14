import pytest

import envyless as el
from envyless.formats import Upload
from envyless.model.errors import InputError
from envyless.web.lookup import person_called, place_called

FORM = """Name,Student ID,Email,First choice
Eva Müller,1001,eva@school.example,Café
Rosa Okafor,1002,ro@school.example,Chess club
Tina Smith,1003,tina@school.example,Chess club
Tina Roy,1004,roy@school.example,Café
"""
INSTANCE = el.read(Upload("form.csv", FORM.encode()))


@pytest.mark.parametrize("typed", ["Okafor, Rosa", "rosa", "1002", "RO@school.example"])
def test_a_person_is_found_by_name_in_either_order_id_or_address(typed):
    assert person_called(INSTANCE, typed) == "Rosa Okafor"


def test_accents_and_capitals_do_not_matter():
    assert person_called(INSTANCE, "eva mueller") == "Eva Müller"
    assert place_called(INSTANCE, "CAFE") == "Café"


@pytest.mark.parametrize(
    ("find", "typed", "question"),
    [
        (person_called, "Ina Smith", 'Nobody is called "Ina Smith". Did you mean "Tina Smith"?'),
        (person_called, "Muller", 'Did you mean "Eva Müller"?'),
        (person_called, "Tina", '"Tina" fits "Tina Smith" and "Tina Roy".'),
        (person_called, " ", "A name is missing."),
        (place_called, "Chess", 'No place is called "Chess". Did you mean "Chess club"?'),
    ],
)
def test_a_near_miss_is_a_question(find, typed, question):
    with pytest.raises(InputError) as raised:
        find(INSTANCE, typed)
    assert question in str(raised.value)
