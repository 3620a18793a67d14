"""The requests behind the stored files, as arguments of `envyless solve` in `inputs/`."""

from pathlib import Path

INPUTS = Path(__file__).with_name("inputs")
FILES = Path(__file__).with_name("files")

_SCHOOL = "form.csv --houses places.csv --people people.csv"
_DAY = "day-form.csv --houses day-workshops.csv --rounds 3"
# The name of a job: its reading options, and its other options.
JOBS = {
    "plain": (_SCHOOL, "--efficiency served --by Class --title Week --language de"),
    "priority": (f"{_SCHOOL} --priority Year:high --opinions opinions.csv --rooms 2", ""),
    "lottery": (f"{_SCHOOL} --priority lottery", ""),
    "shares": (f"{_SCHOOL} --quotas shares.csv", "--fairness total-envy --seed 4"),
    "keep-last": ("form-newest-first.csv --houses places.csv --keep-last", ""),
    "tenants": ("tenant-form.csv --houses tenant-rooms.csv --current tenants.csv", ""),
    "tenants-only-listed": (
        "tenant-form.csv --houses tenant-rooms.csv --current tenants.csv --only-listed",
        "",
    ),
    "courses": (f"{_SCHOOL} --wanted 2", "--efficiency served"),
    "any-number": (f"{_SCHOOL} --wanted any", ""),
    "rounds": (_DAY, ""),
    "rounds-with-rules": (
        f"{_DAY} --forbidden day-forbidden.csv --pinned day-pinned.csv --quotas day-quotas.csv",
        "--fairness max-envy",
    ),
    "rounds-amended": (f"{_DAY} --current day-current.csv --only-listed", ""),
}
SUFFIXES = (".envyless", ".json", ".csv", ".xlsx")
# Saved from the page: the form's fields, and the fields of each change by hand.
PAGE_JOBS = {
    "page-by-hand": (
        {"source": "form.csv", "houses": "places.csv", "people": "people.csv"},
        [{"action": "swap", "who": "Ana Berg", "partner": "Di Evans"}],
    ),
    "page-rounds-by-hand": (
        {"source": "day-form.csv", "houses": "day-workshops.csv", "rounds": "3"},
        [{"action": "remove", "who": "Ana", "round": "3"}],
    ),
}
