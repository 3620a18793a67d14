"""The words by which headers are recognised, in English and a few other languages."""

import re
import unicodedata
from enum import Enum, auto
from functools import lru_cache


class Role(Enum):
    """What a header says that its column holds."""

    FIRST_NAME = auto()
    MIDDLE_NAME = auto()
    LAST_NAME = auto()
    NAME = auto()
    ID = auto()
    EMAIL = auto()
    TIME = auto()
    PLACE = auto()
    SCORE = auto()
    RANK = auto()
    MINIMUM = auto()
    CAPACITY = auto()
    GROUP = auto()
    OTHER = auto()


class Owner(Enum):
    """Whose id or address a column holds."""

    PERSON = auto()
    ANSWER = auto()
    OTHER = auto()


NAME_PARTS = (Role.FIRST_NAME, Role.MIDDLE_NAME, Role.LAST_NAME)
PERSON_ROLES = (*NAME_PARTS, Role.NAME, Role.ID, Role.EMAIL)

_PERSON = (
    "(?:person|people|student(?:in|en|e)?|agent|participant|applicant|respondent|voter|pupil|member"
    "|employee|resident|tenant|reviewer|candidate|attendee|child|camper|user|who|teilnehmer(?:in)?"
    "|schuler(?:in)?|leerling|deelnemer|etudiante?|eleve|alumn[oa]|estudiante|persona|aluno|stud|scholar)s?"
)
_PLACE = (
    "(?:house|place|room|project|seminar|course|topic|option|item|alternative|workshop|paper|slot"
    "|office|desk|activity|elective|placement|site|module|session|thesis|zimmer|raum|projekt|kurs"
    "|thema|kamer|projet|chambre|salle|sujet|proyecto|habitacion|progetto|projeto)s?"
)
_SEATS = (
    "(?:capacity|capacities|cap|seats|places|spots|spaces|slots|beds|quota|size|limit|vacancies"
    "|positions|openings|kapazitat|platze|anzahl|capaciteit|plaatsen|aantal|capacite|capacidade?"
    "|plazas|cupos?|capacita|posti|vagas|kapacitet|platser|students|people|persons|participants)"
)
_CODE = "(?:id|number|no|nr|num|code|nummer|numero|nro)"
_OWN_ID = (
    rf"(?:{_PERSON}|roll|matriculation|matrikel|staff|personnel|personal) ?(?:s )?{_CODE}"
    rf"|(?:{_CODE}|n) (?:de |d )?{_PERSON}|login|uid|net ?id|matricula|matricola|matricule|dni"
    "|学号|學號|工号|学籍番号|학번"
)
_ANSWER_ID = (
    rf"(?:response|respondent|submission|entry|registration) ?{_CODE}|{_CODE} (?:de )?registro"
    "|index|unnamed 0|序号|序號|编号"
)
_PARTY = (
    r"(?:team|group|party) (?:name|size)|size|team|members|house ?hold|class|klasse"
    r"|(?:team|group|class) ?(?:mates?|members?)(?: [0-9]+)?"
    r"|(?:(?:preferred|desired) )?(?:partner|buddy|friend|room ?mate|mate)s?(?: name)?(?: [0-9]+)?"
    r"|(?:wunsch)?partner(?:in)?|partenaire|binome|companer[oa]|equip[eo]|together with"
    r"|(?:team|gruppen|groeps) ?(?:grosse|grootte)|mitglieder|leden|membres|miembros|integrantes"
)
_SURVEY = (
    "progress|finished|duration|ip address|collector id|custom data(?: [0-9]+)?|response type"
    "|external (?:data )?reference|location (?:latitude|longitude|accuracy)|distribution channel"
    "|user language|response set|用时|所用时间|来源|来源详情|来自 ?ip"
)
_COUNTED = f"(?:{_SEATS}|{_PERSON}|{_PLACE}|{_CODE}|n|group|team|load|occupancy|enroll?ment)"


def _limit(short: str, long: str) -> str:
    """Headers of a limit. The `short` word is also a given name, so it needs a word of counting."""
    return rf"(?:.* )?(?:{long})(?: .*)?|{short}(?: {_COUNTED}\b.*)?|(?:.* )?{_COUNTED} {short}"


_PHRASES = {
    Role.FIRST_NAME: rf"(?:{_PERSON} |recipient )?"
    "(?:(?:first|given|fore) ?names?|vorname|voornaam|prenom)",
    Role.MIDDLE_NAME: "middle (?:name|initial)s?|tussenvoegsels?",
    Role.LAST_NAME: rf"(?:{_PERSON} |recipient )?(?:(?:last|family|sur) ?name|nachname"
    "|familienname|achternaam|nom de famille|apellidos?|cognome|sobrenome)",
    Role.NAME: rf"(?:{_PERSON} ?(?:s )?)?(?:full ?)?names?(?: of {_PERSON})?|{_PERSON}|naam|nom"
    "|nombre|nome|navn|namn|first and last name|name and surname"
    "|ad soyad|имя|фио|姓名|氏名|名前|이름|성명",
    Role.ID: f"{_CODE}|{_OWN_ID}|{_ANSWER_ID}",
    Role.EMAIL: r"(?:\w+ )?e ?mail(?: ?ad\w+)?|mail|courriel|correo(?: electronico)?"
    "|adresse e ?mail|e ?post|邮箱|メールアドレス|이메일",
    Role.TIME: r"time ?stamp|(?:(?:start|end|completion|submission|recorded|last modified) )?"
    r"(?:time|date)|submitted(?: at| on)?|tijdstempel|zeitstempel|horodateur|marca temporal|datum"
    "|提交答卷时间|タイムスタンプ|타임스탬프|отметка времени",
    Role.MINIMUM: _limit(
        "min", "minimum|minimal|minimo|mindest\\w*|fewest|at least|lower (?:quota|bound|limit)"
    ),
    Role.CAPACITY: _limit("max", "maximum|maximale?|maximo|capacity|upper (?:quota|bound|limit)")
    + rf"|(?:(?:number|num|no|nr|n)(?: of)? |available |total |group |team |class |{_PLACE} )?"
    rf"{_SEATS}(?: available| per \w+)?",
    Role.PLACE: rf"(?:(?:assigned|allocated) )?{_PLACE}(?: ?(?:name|title|{_CODE}))?|title",
    Role.SCORE: "(?:score|value|utility|points|rating|weight|bid|punkte)s?",
    Role.RANK: "(?:rank|ranking|rang|position|order|priority|choice|choice number)s?"
    "|(?:preference|choice) (?:rank|order)",
    Role.GROUP: "(?:group|supervisor|lecturer|advis[eo]r|tutor|teacher|professor|mentor|building"
    rf"|gruppe|betreuer(?:in)?|groep|begeleider|docent|groupe|encadrant|grupo)s?"
    rf"(?: s)?(?: name| {_CODE})?",
    Role.OTHER: r"(?:\w+ )?(?:comment|note|remark|reason|phone|feedback|type|category)s?|reason .*"
    "|why .*|any .*|anything .*|(?:grand )?totals?(?: points| score)?|sum|average|mean|count|age"
    "|gender|sex|year(?: of study)?|semester|class|cohort|grade|gpa|major|program(?:me)?|department"
    "|phone number|status|opmerking(?:en)?|kommentar|durchschnitt|mittelwert|moyenne|gemiddelde"
    f"|promedio|{_SURVEY}|{_PARTY}",
}
_PATTERNS = {role: re.compile(phrase) for role, phrase in _PHRASES.items()}
_ALSO_NAMES = ("max", "min", "major", "no", "child", "buddy", "mate", "friend", "stud", "dni")
_POLITE = re.compile(
    r"^(?:(?:please|what is|what s|enter|write|type|give|your|dein|ihr|je|votre) )+"
)

_CHOICE = (
    "(?:choices?|preferences?|prefs?|picks?|wish|priority|prio|favou?rite|voorkeur|keuze|wahl"
    "|wunsch|prioritat|choix|voeu|opcion|preferencia|scelta|preferenza|escolha|opcao"
    "|wishes|wunsche|voeux|tercih|wybor|volba|onske|выбор|приоритет|志愿|志願|志望|希望|지망|순위)"
)
_ENGLISH = "first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth"
_ORDINALS = {
    word: position
    for words in (
        _ENGLISH,
        "erste zweite dritte vierte funfte",
        "erst zweit dritt viert funft",
        "eerste tweede derde vierde vijfde",
        "premier deuxieme troisieme quatrieme cinquieme",
        "primera segunda tercera cuarta quinta",
        "prima seconda terza quarta",
        "primeira segunda terceira quarta quinta",
        "birinci ikinci ucuncu",
        "pierwszy drugi trzeci",
        "первыи второи третии",
        "top",
    )
    for position, word in enumerate(words.split(), 1)
}
_NTH = rf"(?:[0-9]{{1,4}} (?:st|nd|rd|th|e|er|eme|de|ste|a|o)\b|{'|'.join(_ORDINALS)})"
_CARDINALS = "one two three four five six seven eight nine ten".split()  # noqa: SIM905
_HAN = "一二三四五六七八九十"
_POSITIONS = [
    re.compile(pattern)
    for pattern in (
        rf"第 ?([0-9]{{1,4}}|[{_HAN}]) ?(?:{_CHOICE}|选择|選擇)",
        rf"^([0-9]{{1,4}} (?:st|nd|rd|th)|{_ENGLISH.replace(' ', '|')})$",
        rf"\b((?!top [0-9]){_NTH}) ?(?:\w+ ){{0,2}}?(?:{_CHOICE}|option|preferred)\b",
        rf"\b{_CHOICE} (?:no |nr |number )?(?:[0-9]+ )*([0-9]{{1,4}}|{'|'.join(_CARDINALS)})\b",
        rf"(?<!top )\b([0-9]{{1,4}}) {_CHOICE}\b",
    )
]
_RANK_CELL = re.compile(r"(?:rank|rang) ([0-9]{1,4})|([0-9]{1,4}) (?:rank|rang)")
_RANKING = re.compile(
    r"\b(?:rank|order|rang|reihen|ordne|sortier|volgorde|class(?:ez|ement)|orden|ordina|prefer|prefs"
    "|priorit)"
)
_NUMBERING = re.compile(r"^(?:q )?[0-9]+ ")
_SOMEBODY_ELSE = re.compile(
    r"\b(?:parent|guardian|mother|father|eltern|teacher|supervisor|tutor|advis[eo]r|manager|partner"
    r"|buddy|friend|room ?mate|team|group|class|emergency)"
)
_NO_WISH = re.compile(
    r"\b(?:least|worst|not|non|no|never|anti|avoid|dislike|veto|previous|former|old|current"
    r"|last (?:year|term|time|semester)|nicht|keine?|letztes|vorjahr|niet|vorig|pas|menos)\b"
)
_COST = re.compile(
    r"\b(?:costs?|price|distance|penalty|travel time|kosten|preis|entfernung|afstand|prijs|cout"
    r"|prix|coste?o?|precio|distancia)\b"
)
_PLACE_FACT = re.compile(
    r"\b(?:floor|storey|level|etage|stock(?:werk)?|verdieping|piso|planta|fee|rent|credits?|ects"
    r"|hours?|minutes|duration|dauer|length|area|semester|term"
    r"|week|day|period|difficulty|rating|room|raum|location|start|end|beitrag|gebuhr|m 2)\b"
)


def phrase(text: str) -> str:
    """A header as lower-case words without accents or punctuation.

    >>> phrase("Max_numberOfStudents (2025)"), phrase("Préférence#1")
    ('max number of students 2025', 'preference 1')
    """
    bare = unicodedata.normalize("NFKD", text[:300].replace("\u0153", "oe").replace("\u0131", "i"))
    bare = unicodedata.normalize("NFC", re.sub("[\u0300-\u036f]", "", bare))
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=\d)(?=\D)|(?<=\D)(?=\d)", " ", bare)
    return " ".join(re.findall(r"[^\W_]+", spaced.casefold()))


@lru_cache(maxsize=4096)
def role_of(header: str) -> Role | None:
    """The role that a whole header names. "Time" has one; "Time series" has none."""
    if header == "#":
        return Role.ID
    if "[" in header:
        return None
    words = _bare(header)
    if role := next((r for r, pattern in _PATTERNS.items() if pattern.fullmatch(words)), None):
        return role
    unnumbered = _POLITE.sub("", _NUMBERING.sub("", words))  # "1. Your name", but not "1 student"
    numbered = re.match(r"Q?[0-9]+[.):\u3001]", header)
    return next((r for r in PERSON_ROLES if numbered and _PATTERNS[r].fullmatch(unnumbered)), None)


def _bare(header: str) -> str:
    corner = re.split(r"\\| / ", header[:300])[0]  # "Student \ Project"
    return _POLITE.sub("", phrase(re.sub(r"\(.*\)", "", re.sub("#$", " number", corner))))


def owner_of(header: str) -> Owner | None:
    """Whose id or address a header says that it is. "ID" and "Email" do not say."""
    words = _bare(header)
    if header == "#" or re.fullmatch(_ANSWER_ID, words):
        return Owner.ANSWER
    if re.fullmatch(f"{_OWN_ID}|user ?name", words):
        return Owner.PERSON
    return Owner.OTHER if _SOMEBODY_ELSE.search(words) else None


def is_about_party(header: str) -> bool:
    """Whether a header asks who comes with the person, as "Team", "Partner" and "Size" do."""
    return bool(re.fullmatch(_PARTY, _bare(header)))


def is_survey_field(header: str) -> bool:
    """Whether a survey tool adds a column with this header to its exports."""
    return bool(re.fullmatch(f"{_SURVEY}|respon(?:se|dent) id", _bare(header)))


def label_role(text: str) -> Role | None:
    """The role of a cell that could as well be somebody's name, as "Max" and "Major" are."""
    words = phrase(text)
    named = words.rstrip("0123456789 ") in _ALSO_NAMES or words.startswith("any ")
    return None if named else role_of(text)


@lru_cache(maxsize=4096)
def choice_position(header: str) -> tuple[int, str] | None:
    """Which choice a header asks for, and what is left of it, which a series has in common.

    >>> choice_position("Your 2nd choice"), choice_position("Voorkeur 3"), choice_position("Room 1")
    ((2, 'your  choice'), (3, 'voorkeur '), None)
    """
    words = phrase(header)
    for pattern in _POSITIONS:
        if found := pattern.search(words):
            word = found[1].split()[0]
            spelt = _CARDINALS.index(word) + 1 if word in _CARDINALS else _ORDINALS.get(word)
            spelt = spelt or _HAN.find(word) + 1
            return spelt or int(word), words[: found.start(1)] + words[found.end(1) :]
    return None


def rank_in(cell: str) -> int | None:
    """The rank in a cell such as "1st choice", "Second" or "Rank 3"."""
    if len(cell) > 40:
        return None
    if found := _RANK_CELL.fullmatch(phrase(cell)):
        return int(found[1] or found[2])
    position = choice_position(cell)
    return position[0] if position else None


def asks_for_order(header: str) -> bool:
    return bool(_RANKING.search(phrase(header)))


def hints_at_choice(header: str) -> bool:
    """Whether a header without a number, such as "Backup", may still ask for a choice."""
    return bool(re.search(rf"\b(?:{_CHOICE}|preferred|back ?up|fallback|ersatz)\b", phrase(header)))


def speaks_against_wish(header: str) -> bool:
    """Whether a header may ask what somebody does not want, or what they had before.

    >>> speaks_against_wish("Least favourite choice"), speaks_against_wish("Backup choice")
    (True, False)
    """
    return bool(_NO_WISH.search(phrase(header)))


def names_somebody_else(header: str) -> bool:
    """Whether a header is about a parent, a teacher, a friend or a team, and not the person."""
    return bool(_SOMEBODY_ELSE.search(phrase(header)))


def names_a_cost(header: str) -> bool:
    """Whether a header such as "Distance to the Den" says that lower numbers are better."""
    return bool(_COST.search(phrase(header)))


def describes_a_place(header: str) -> bool:
    """Whether a header of the places file, such as "Floor" or "Price", is known to set no rule."""
    return names_a_cost(header) or bool(_PLACE_FACT.search(phrase(header)))


def names_people(header: str) -> bool:
    """Whether a header counts people, as "Max students" does and "Max projects" does not."""
    return bool(re.search(rf"\b(?:{_PERSON}|capacity|seats)\b", phrase(header)))
