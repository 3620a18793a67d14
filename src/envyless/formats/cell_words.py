"""The words by which cells are recognised: empty answers, ticks, ratings and totals."""

import re

from envyless.formats.vocabulary import phrase, rank_in


def _words(text: str) -> frozenset[str]:
    return frozenset(word.strip() for word in text.split(","))


_BLANKS = _words(
    "-, --, ---, \u2013, \u2014, ?, n/a, n.a., na, null, none, (blank), (none), (no place),"
    "unplaced, unassigned, nothing, no prefs, noprefs, not applicable, not answered, unanswered,"
    "unknown, inconnu, unbekannt, keine, kein, keins, keiner, nichts, k.a., egal, geen, n.v.t.,"
    "nvt, aucun, aucune, néant, ninguno, ninguna, nessuno, nessuna, nenhum, nenhuma, ingen,"
    "brak, yok, нет, 无, 無, なし, 없음, (空), (跳过)"
)
_CHOOSE = (
    "select|choose|w[aä]hlen|ausw[aä]hlen|selecteer|choisir|choisissez|s[eé]lectionne[rz]"
    "|seleccione|seleccionar?|elige|seleziona|scegli|selecione|välj|请选择"
)
_PLACEHOLDER = re.compile(
    rf"(?:please |bitte |veuillez )?(?:{_CHOOSE})(?: one| an option| a \w+| here| please)?"
    r"|(?:no|keine?|geen|pas de|aucune?|sans|sin|nessuna|sem)"
    r"(?: (?:further|other|more|second|third|weitere[rn]?|autre))? (?:preferences?|choices?|answer"
    r"|selection|option|wahl|auswahl|wunsch|angabe|präferenz|voorkeur|keuze|choix|voeu|préférence"
    r"|prefer[eê]ncia|preferenza|scelta)|none of (?:the above|these)|maak een keuze|pick one"
)
_AROUND = " .:!*-\u2013\u2014\u2026()[]<>"
_IN_DASHES = re.compile(r"[-\u2013\u2014]{2,}.*[-\u2013\u2014]{2,}|- \D* -")
_LONGEST = 40

BROKEN_NUMBER = re.compile(r"[+-]?(?:nan|inf|infinity)|#[a-z/0]+[!?]?", re.IGNORECASE)
"""What a failed calculation leaves in a column of numbers."""
LABELLED_NUMBER = re.compile(r"([0-9]{1,6}) ?(?:%|[-=:(\u2013] ?[^\W\d].*|points?|pts?|stars?)")
"""A cell such as "5 (best)" or "3 - good"."""
TICKS = _words(
    "x, yes, y, true, ja, oui, si, sí, sì, sim, wahr, waar, vrai, checked,"
    "\u2713, \u2714, \u2714\ufe0f, \u2705, \u2611, \u221a"
)
CROSSES = _words(
    "no, n, false, nee, nein, non, não, falsch, onwaar, faux, unchecked,"
    "\u2717, \u2718, \u274c, \u2610"
)
CONFLICTS = _words("conflict, forbidden, impossible")
_RATINGS = (
    CROSSES | CONFLICTS | _words("never, not interested, not willing, dislike, unavailable, bad"),
    _words(
        "maybe, if need be, ifneedbe, if-need-be, if needed, if necessary, under reserve,"
        "in a pinch, available but not preferred, ok, okay, neutral, low, vielleicht,"
        "wenn nötig, falls nötig, wenn notwendig, wenn es sein muss, unter vorbehalt,"
        "si nécessaire, si besoin, peut-être, indien nodig, misschien, si es necesario, quizás,"
        "se necessario, forse, se necessário, talvez"
    ),
    _words("medium, good, like, interested, willing, available"),
    TICKS | _words("high, great, love, very interested, eager, preferred"),
)
_TOTAL = re.compile(
    r"(?:grand |sub ?|overall )?(?:totals?|sum|count|summe|gesamt\w*|insgesamt|anzahl|totaal|som"
    r"|aantal|totaux|somme|nombre|totales?|totali|suma|somma|soma|summa|totalt|i alt|yhteensa"
    r"|razem|ogołem|celkem|spolu|osszesen|toplam|ukupno|jumlah|итого|всего|сумма|разом|всього|συνολο"
    r"|סה כ|المجموع|合计|合計|总计|總計|总数|小计|小計|計|합계|총계)"
    r"(?: (?:general|geral|of \w+|votes|points|score|seats|places|capacity|people|students))?"
)


def is_blank(text: str) -> bool:
    """Whether a cell stands for an empty one, unless a place has that name.

    >>> is_blank("Keine"), is_blank("-- select --"), is_blank("Select Committee")
    (True, True, False)
    """
    if len(text) > _LONGEST or text[-1:].isdigit():
        return False
    folded = text.casefold()
    bare = folded.strip(_AROUND)
    if not text or folded in _BLANKS or bare in _BLANKS or (len(text) > 2 and not bare):
        return True
    return bool(_PLACEHOLDER.fullmatch(bare) or _IN_DASHES.fullmatch(text))


def rating(word: str) -> float | None:
    """Where a word stands among others, from 0 up. It only makes a suggestion for --scores.

    A poll writes "if need be" as a yes in brackets.
    """
    bare = word.casefold().removeprefix("(").removesuffix(")")
    level = next((n for n, words in enumerate(_RATINGS) if bare in words), None)
    return level - 0.5 if level and len(bare) < len(word) else level


def is_yes(word: str) -> bool:
    """Whether a poll counts a cell in its total."""
    return word.casefold() in TICKS or word.casefold() == "ok"


def is_grade(text: str) -> bool:
    """Whether a cell that is no number still says how good something is."""
    if rating(text) is not None or LABELLED_NUMBER.fullmatch(text):
        return True
    return rank_in(text) is not None


def is_total(text: str) -> bool:
    return len(text) <= _LONGEST and bool(_TOTAL.fullmatch(phrase(text)))
