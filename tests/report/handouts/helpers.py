"""Made-up schools, and the words of what is printed for them."""

import html
import io
import re

import openpyxl

import envyless as el
from envyless.model.instance import instance_of, market_of
from envyless.model.provenance import InputColumn, Provenance

ROLES = {
    "Name": "name",
    "First name": "given name",
    "Surname": "family name",
    "Number": "id",
    "Email": "email",
    "Plätze": "rule",
}


def columns(cells_by_header):
    return tuple(InputColumn(h, cells, ROLES.get(h, "")) for h, cells in cells_by_header.items())


def described(instance, people=None, places=None, **more):
    """The instance, as if its files had these columns."""
    about = {"person_columns": columns(people or {}), "house_columns": columns(places or {})}
    return instance_of(market_of(instance), Provenance(**about, **more))


def all_in_one_place(names, people=None, **more):
    instance = el.Instance({name: {"Attic": 1} for name in names}, len(names))
    return el.solve(described(instance, people, **more))


def crowded_school():
    """60 people in one place, 100 in another, 3 with very long names, and 2 without a place."""
    given = [f"Pupil{i:03}" for i in range(165)]
    family = [("Öztürk", "van der Berg", "Núñez García", "Lee")[i % 4] for i in range(165)]
    for i in (160, 161, 162):
        given[i] += " María de los Ángeles Guadalupe"
        family[i] = "Wolfeschlegelsteinhausenbergerdorff" * (i - 159) + "-Featherstonehaugh"
    long = "Rock climbing and bouldering for beginners, with a visit to the Dolomites" + "!" * 60
    places = ["Choir"] * 60 + ["Sports day"] * 100 + [long] * 5
    names = [f"{first} {last}" for first, last in zip(given, family, strict=True)]
    instance = el.Instance(
        {name: {place: 1} for name, place in zip(names, places, strict=True)},
        {"Choir": 60, "Sports day": 100, long: 3},
        forbidden=[(name, long) for name in names[163:]],
    )
    classes = [("7a", "7b", "8a", "9c", "10a")[i % 5] for i in range(165)]
    people = {"First name": given, "Surname": family, "Class": classes}
    details = {
        "Room": ["Music room", "Gym", "B 204"],
        "Leader": ["Ms Okafor", "Mr Vandenbroucke", "Dr Papadopoulou-Smith"],
        "Bring": ["", "", "Strong shoes, a packed lunch, a raincoat and something warm. " * 3],
    }
    return el.solve(described(instance, people, details))


def words_of(page):
    body = re.sub(r"<(style|script|title)>.*?</\1>|<[^>]*>", " ", page, flags=re.S)
    return " ".join(html.unescape(body).split())


def papers(data):
    """The words of each list or letter in an .html file."""
    return list(map(words_of, re.findall("<article.*?</article>", data.decode(), re.S)))


def sheets(data):
    return {sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook(io.BytesIO(data))}
