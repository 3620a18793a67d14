from pathlib import Path

from tests.report.handouts.helpers import words_of


def write_files(**text_by_stem):
    for stem, text in text_by_stem.items():
        Path(f"{stem}.csv").write_text(text)


def read_page_text(path):
    return words_of(Path(path).read_text())


def load_uploads(**name_by_role):
    """Return files of the working directory as the page's form sends them."""
    return {role: (name, Path(name).read_bytes()) for role, name in name_by_role.items()}
