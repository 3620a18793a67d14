"""The words of the rule files, in English, German, Dutch, French and Spanish."""

import re
from enum import Enum

from envyless.formats.vocabulary import phrase

_NUMBERED = "(?: [0-9]+)?"
_TEAM = "(?:team|group|party|gruppen?|groeps?|groupe|equipe|equipo|grupo)"


class Word(Enum):
    """What a whole header or cell says. The value is a pattern for its `phrase`."""

    TEAM = (
        rf"(?:{_TEAM}|set|pair|label|tag|house ?hold|family|ploeg|familie|famille|familia)s?"
        r"(?: ?(?:name|naam|id|label|number|nummer|no|nr|code))?"
    )
    PARTNER = (
        r"(?:(?:preferred|desired|wunsch) ?)?(?:partner(?:in)?|buddy|friend|freund(?:in)?|maatje"
        r"|vriend(?:in)?|partenaire|binome|amie?|companer[oa]|pareja|(?:room|team|group) ?mate)s?"
        rf"(?: s)?(?: name| id| e ?mail)?{_NUMBERED}|together with|zusammen mit|samen met"
    )
    MEMBERS = (
        rf"(?:other )?(?:{_TEAM} ?)?(?:(?:members|mitglieder|leden|membres|miembros|integrantes)"
        r"|(?:member|mitglied|lid|membre|miembro) [0-9]+)"
    )
    SIZE = (
        rf"(?:{_TEAM} ?)?(?:size|grosse|grootte|taille|tamano)|(?:taille|tamano) .*{_TEAM}"
        r"|(?:number|no) of (?:members|people)|head ?count"
    )
    REMARK = (
        r"(?:comment|note|remark|reason|name|rule|description|bemerkung|kommentar|grund|regel"
        r"|opmerking|reden|remarque|commentaire|motif|regle|comentario|nota|motivo|regla"
        r"|anmerkung|notiz|hinweis|begrundung|toelichting|notitie|raison|observation|observacion"
        r"|razon|explanation|info|detail)(?:s|en|es|e)?|why"
    )
    CLASS = (
        r"class|form|year|grade|homeroom|(?:tutor|year|reg) group|klasse|jahrgang|stufe|klas"
        r"|leerjaar|classe|niveau|clase|curso escolar"
    )
    WISH = r"(?:.* )?(?:with|who|whom|mit|wem|met|wie|avec|qui|con|quien)(?: .*)?"
    APART = (
        r"(?:.* )?(?:apart|separated?|not (?:\w+ )?(?:with|together)|away from|avoid"
        r"|conflicts?|clash(?:es)?|konflikte?"
        r"|getrennt|trennen|nicht (?:mit|zusammen)|niet (?:met|samen|bij)|gescheiden|separe[ers]*"
        r"|pas (?:avec|ensemble)|separad[oa]s?|separar|no con)(?: .*)?"
    )
    TOGETHER = r"(?:keep |stays? )?(?:together|zusammen|samen|ensemble|junt[oa]s)(?: \w+)?"
    FORBIDDEN = (
        r"(?:.* )?(?:forbidden|not|never|cannot|excluded|banned|barred|verboten|nicht|verboden|niet"
        r"|interdite?s?|pas|prohibid[oa]s?)(?: .*)?"
    )
    ALLOWED = (
        r"(?:\w+ )?(?:allowed|only|permitted|pinned|fixed|must|erlaubt|nur|fest|toegestaan|alleen"
        r"|vast|autorisee?s?|seulement|permitid[oa]s?)(?: .*)?"
    )
    CANCELLED = (
        r"cancell?ed|withdrawn|withdrew|dropped(?: out)?|closed|inactive|obsolete|on leave"
        r"|not (?:running|offered)|abgesagt|abgemeldet|entfallt|fallt aus|storniert|geannuleerd"
        r"|vervallen|vervalt|afgemeld|annulee?s?|cancelad[oa]s?|anulad[oa]s?"
        r"|left (?:the )?school|ausgetreten|weggezogen|uitgeschreven|desinscrite?|radiee?"
        r"|retirad[oa]|dad[oa] de baja"
    )
    ABSENT = (
        r"(?:absent|absences?|away|unavailable|not (?:there|available)|abwesend|fehlt|afwezig"
        r"|absente|ausente)(?: (?:in|on))?(?: (?:round|period|day)s?)?"
    )
    DITTO = "ditto?|dito|idem|same(?: as above)?|(?:as|see) above|wie oben|s o"
    NO_TEAM_YET = (
        r"tb[acd]|to be (?:decided|confirmed|assigned)|undecided|pending|open|not yet|any"
        r"|individual(?:ly)?|single|no group|offen|einzeln?|individueel|seule?|sola"
    )
    ELIGIBILITY = (
        r"(?:.* )?(?:years?|grades?|ages?|class(?:es)?|gender|pre ?requisites?|requires"
        r"|requirements?|eligib\w+|open to|jahrgange?|klassen?|klassenstufen?|alter"
        r"|voraussetzung(?:en)?|leerjaar|leeftijd|prerequis|requisitos?|edad)(?: .*)?"
    )
    HAS = "has|have|includes|contains|hat|enthalt|heeft|bevat|contient|tiene|incluye"
    LACKS = "lacks|lack|without|has not|has no|ohne|zonder|sans|sin"
    PERCENT = (
        r"(?:.* )?(?:per ?cent(?:age)?|pct|prozent|procent|pourcent(?:age)?|porcentaje)(?: .*)?"
    )
    WHO = "who|whom|people|wer|wie|qui|quien(?:es)?"
    OPEN_TO = (
        r"(?:for |fur |voor |pour |para )?(?:who|whom|wer|wen|wie|qui|quien(?:es)?)|who may(?: .*)?"
        r"|(?:open|restricted|limited) to|(?:only )?for|eligib\w+|offen fur|zielgruppe"
    )
    COUNT = "counts?|counting|counted|zahlt|telt|compte|cuenta"
    OPEN = (
        r"(?:open|offene?)(?: \w+)?|runs?|rooms|projects|geoffnet|geopend|ouverte?s?|abiert[oa]s?"
    )
    SEATS = "people|persons?|seats?|students|pupils|personen|personnes|personas"
    WHERE = "where|wo|waar|ou|donde"
    PLACE = "(?:place|plaats|lieu|lugar|ort|platz|atelier|taller|curso|cours|cursus)s?"
    PER = "per|pro|je|for each|par|por"
    LEAST = "(?:at )?least|min|wenigstens|minstens|ten minste|au moins|al menos"
    MOST = "(?:at )?most|max|hochstens|hoogstens|ten hoogste|au plus|como mucho"
    ALL = (
        r"all(?: people| students| places| together)?|every(?:body|one|where)"
        r"|any(?:body|one|where)?|in all|allen?|uberall|iedereen|overal|tous|toutes"
        r"|partout|tod[oa]s"
    )
    ANYWHERE = "any(?:where)?|everywhere|uberall|overal|partout"
    EACH = "each|every|per|jede[rsn]?|je|pro|elke?|iedere?|chaque|chacune?|cada"
    NOT = "not|nicht|niet|pas|no"
    MUST_OPEN = (
        r"must (?:be )?(?:open|run|offered|filled)|always (?:open|runs?)|mandatory|compulsory"
        r"|muss (?:offnen|stattfinden)|pflicht|moet (?:open|doorgaan)|verplicht|doit ouvrir"
        r"|obligatoire|debe abrir|obligatori[oa]"
    )

    def said_by(self, text: str) -> bool:
        """Whether a header or a cell is this word. What is in brackets does not count.

        >>> Word.MOST.said_by("Höchstens (%)"), Word.TEAM.said_by("Team sports")
        (True, False)
        """
        return bool(re.fullmatch(self.value, phrase(re.sub(r"\(.*\)", "", text[:300]))))

    def after(self, text: str) -> str | None:
        """The rest of a text that starts with this word.

        >>> Word.EACH.after("each Class"), Word.EACH.after("each"), Word.EACH.after("Class")
        ('Class', '', None)
        """
        first, _, rest = text.partition(" ")
        return rest if self.said_by(first) else None
