"""The largest input that is read. Anything beyond is refused before it can exhaust memory."""

from envyless.formats.errors import ReadError

FILE_BYTES = 500_000_000
UNPACKED_BYTES = 1_000_000_000
WORKBOOK_MEMORY = 2_000_000_000
WORKBOOK_SECONDS = 120
CELLS = 100_000_000
COLUMNS = 100_000
NAMES = 5_000_000
PREFERENCES = 50_000_000
QUOTAS = 200_000
QUOTA_LIMITS = 5_000_000


def within(amount: int, most: int, what: str, file: str, row: int | None = None) -> None:
    """An error if `file` has more than `most` of `what`."""
    if amount > most:
        raise ReadError(
            f"it has more than {most:,} {what}, the most that can be read. Check that this is "
            "the right file; a market that large can be built in Python with envyless.Instance.",
            file,
            row=row,
        )
