"""The catalogues that are shipped, and those that a school writes."""

import pytest

import envyless as el
from envyless.report.handouts.language import (
    FIELD,
    forms_of,
    key_of,
    language_of,
    shipped_catalogue,
)
from envyless.report.handouts.options import LANGUAGES
from tests.report.handouts.catalogues import extracted

POLISH = r"""msgid ""
msgstr ""
"Language: pl\n"
"Plural-Forms: nplurals=3; plural=(n==1 ? 0 : n%10>=2 && n%10<=4 && (n<12 || n>14) ? 1 : 2);\n"

msgid "{number} person"
msgid_plural "{number} people"
msgstr[0] "{number} osoba"
msgstr[1] "{number} osoby"
msgstr[2] "{number} osób"

msgctxt "alphabet"
msgid "a b c d e f g h i j k l m n o p q r s t u v w x y z"
msgstr "a ą b c ć d e ę f g h i j k l ł m n ń o ó p r s ś t u w y z ź ż"
"""


def own(folder, text):
    (folder / "own.po").write_text(text)
    return language_of(str(folder / "own.po"))


def people(language, *numbers):
    return [language.say_count("{number} person", "{number} people", n) for n in numbers]


def test_the_template_has_the_messages_of_the_code():
    def ids(catalogue):
        return {(message.context, *forms_of(message.id)) for message in catalogue}

    assert ids(shipped_catalogue("envyless.pot")) == ids(extracted())


@pytest.mark.parametrize("code", sorted(LANGUAGES.keys() - {"en"}))
def test_a_catalogue_has_every_message_with_its_fields(code):
    catalogue = shipped_catalogue(f"{code}.po")
    translated = {key_of(message): message for message in catalogue if not message.fuzzy}
    for english in (message for message in extracted() if message.id):
        forms = forms_of(translated[key_of(english)].string)
        assert all(forms), english.id
        assert len(forms) == (catalogue.num_plurals if english.pluralizable else 1)
        for form, source in zip(forms, forms_of(english.id), strict=True):
            assert set(FIELD.findall(form)) == set(FIELD.findall(source)), form


def test_plurals_and_ordinals_are_those_of_the_language():
    assert people(language_of("fr"), 0, 1, 2) == ["0 personne", "1 personne", "2 personnes"]
    assert people(language_of("DE"), 0, 1, 1200) == ["0 Personen", "1 Person", "1.200 Personen"]
    ordinals = {
        code: " ".join(map(language_of(code).ordinal, (1, 2, 3, 11, 21))) for code in LANGUAGES
    }
    assert ordinals == {
        "en": "1st 2nd 3rd 11th 21st",
        "de": "1. 2. 3. 11. 21.",
        "fr": "1er 2e 3e 11e 21e",
        "es": "1.ª 2.ª 3.ª 11.ª 21.ª",
        "nl": "1e 2e 3e 11e 21e",
    }


def test_a_school_adds_a_language_without_code(tmp_path):
    with pytest.warns(el.EnvylessWarning, match=r"lacks \d+ messages"):
        polish = own(tmp_path, "\ufeff" + POLISH)
    assert people(polish, 1, 3, 5, 22) == ["1 osoba", "3 osoby", "5 osób", "22 osoby"]
    assert sorted(["Łada", "Lis", "Maj"], key=polish.alphabet.key) == ["Lis", "Łada", "Maj"]
    assert (polish.tag, polish.say("Present")) == ("pl", "Present")


def test_a_school_changes_one_word_of_a_language_that_is_built_in(tmp_path):
    german = own(tmp_path, 'msgid ""\nmsgstr "Language: de_AT\\n"\n\nmsgid "Place"\nmsgstr "Kurs"')
    assert (german.say("Place"), german.say("Present")) == ("Kurs", "Anwesend")


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (POLISH.replace("{number} osoby", "{numer} osoby"), "line 6.*same fields"),
        (POLISH.replace("Language: pl", "X-Note: none"), "known language"),
        (POLISH.replace("Language: pl", "Language: xx"), "known language"),
        (POLISH.replace("n==1", "1/n"), "not a gettext catalogue"),
        (POLISH.replace("n==1", "open(n)"), "not a gettext catalogue"),
        (POLISH.partition('msgid "{')[0], "translates none"),
        ("Dear {person}", "not a gettext catalogue"),
        ("", "known language"),
    ],
)
def test_a_faulty_catalogue_is_one_clear_error(tmp_path, text, said):
    with pytest.raises(el.InputError, match=said):
        own(tmp_path, text)


@pytest.mark.parametrize(("name", "said"), [("it", "en, de, fr"), ("no.po", "cannot be opened")])
def test_a_language_that_is_not_there_is_an_error(name, said):
    with pytest.raises(el.InputError, match=said):
        language_of(name)
