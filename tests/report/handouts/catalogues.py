"""The messages in the code. `python -m tests.report.handouts.catalogues` updates the catalogues."""

from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.extract import extract_from_file
from babel.messages.pofile import read_po, write_po

from envyless.report import handouts

FOLDER = Path(handouts.__file__).parent
KEYWORDS = {"say": (1,), "say_as": ((1, "c"), 2), "say_count": (1, 2)}


def extracted():
    catalogue = Catalog(project="envyless", version="1", fuzzy=False)
    for path in sorted(FOLDER.glob("*.py")):
        found = extract_from_file("python", path, KEYWORDS, ["Translators:"], None, True)
        for _, message, comments, context in found:
            catalogue.add(message, auto_comments=comments, context=context)
    return catalogue


def save(catalogue, path, header):
    """With a header that has no dates or names, so that it changes only with the messages."""
    lines = [*header, "MIME-Version: 1.0", "Content-Type: text/plain; charset=utf-8"]
    quoted = "".join(f'"{line}\\n"\n' for line in lines)
    with path.open("wb") as file:
        file.write(b"# The lists and letters of envyless. Keep each {field} as it is.\n")
        if catalogue.locale is not None:
            file.write(b"# Written by a language model, and not reviewed by a native speaker.\n")
        file.write(f'msgid ""\nmsgstr ""\n{quoted}\n'.encode())
        write_po(file, catalogue, width=100, omit_header=True, ignore_obsolete=True)
    path.write_bytes(path.read_bytes().rstrip() + b"\n")


def update():
    english = ["Plural-Forms: nplurals=2; plural=(n != 1);"]
    save(extracted(), FOLDER / "locale" / "envyless.pot", english)
    for path in FOLDER.glob("locale/*.po"):
        with path.open("rb") as file:
            catalogue = read_po(file)
        catalogue.update(extracted(), no_fuzzy_matching=True)
        save(catalogue, path, [f"Language: {path.stem}", f"Plural-Forms: {catalogue.plural_forms}"])


if __name__ == "__main__":
    update()
