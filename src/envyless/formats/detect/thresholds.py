"""The amounts at which a pattern in a table counts as a clue. The weights are in `evidence`."""

# How much is looked at. Samples keep the time for detection independent of the file's length.
ROWS_SAMPLED = 500
ROWS_SEARCHED = 20_000
"""For whether a cell comes again: a rare place needs more rows than an average does."""
ROWS_READ_SINGLY = 2000
"""A longer table was not typed by hand, and has no totals in its middle."""
EDGE_ROWS = 5
"""Totals, seats and closing remarks stand within this many rows of the top or the bottom."""
HEADER_CELLS = 40
HEADER_ROWS = 4
"""A poll has month, day and time; no known export has more than four."""
COLUMNS_COMPARED = 100
"""Comparing each column with all others is quadratic, so wider tables go without that clue."""

# Shares.
MOST = 0.5
"""A column is of one kind if over half of it is. The rest may be slips, which get an error."""
NEARLY_ALL = 0.9
RECURRING = 2 / 3
"""Values recur if there are at most this many distinct ones per cell."""
SLIPS = 0.1
"""The share of rows that may break a pattern, by a gap or a repeat, without ending it."""
SKIPPING_ROWS = 0.25
"""If this share of people skip a rank, it is no slip, and the user is asked."""
OUT_OF_RANGE = 1 / 3
"""Two blocks have different scales if this share of one is above every number of the other."""

# Counts.
NAME_COLUMNS_OFFERED = 2
FEW_ROWS = 5
"""Up to here, columns of choices may share no place by chance."""
MANY_ROWS = 10
"""From here on, a word that never comes again below the first row is no answer."""
PATTERN_ROWS = 3
"""The fewest rows in which a regularity is more than chance."""
BLOCK_COLUMNS = 3
"""The fewest columns that look like a question of their own."""
STRAY_COLUMNS = 3
"""The most columns of other numbers that are looked for at the ends of a matrix."""
SERIES_COLUMNS = 5
"""So many numbered headers for each one without a number make that one stand out."""
SCALE_WORDS = 7
"""The most steps of a scale in words."""
NAMES_PER_LIST = 1.5
"""With fewer on average, a comma is part of a name and no separator."""
FRESH_NUMBERS = 4
"""A first row that counts up is a header if this many of its numbers are in no other row."""
ROOM_NUMBER = 100
"""A row of numbers above this may name rooms, where the others hold scores."""

# Numbers that are identifiers, places or ranks.
ID_FACTOR = 10
"""A first column names people if its least number is this many times any other number."""
STRAY_ID_FACTOR = 100
"""The same for a column inside a matrix, where more is asked since it may be a popular place."""
DENSE = 0.7
"""Places are numbered with few gaps: at least this share of their range is in use."""
ROUND_SCORE = 5
"""People give points in multiples of this, and places are not numbered so."""
SCORE_STEP = 0.25
"""Scores with decimals come in such steps. Rooms such as 1.12 do not."""
EXPECTED_TIES = 2
"""Rows without ties are no scores if scores would have given this many, plus the next per tie."""
EXPECTED_TIES_PER_TIE = 10
TIERS = 10
"""Ranks with many ties go no higher than this."""
RANK_FILLER = 99
"""The usual number for "not ranked"."""
RANKED_ROWS = 0.5
"""If this share of rows could be ranks, the user is asked."""
RANKED_ROWS_IF_ODD = 0.65
"""The same where some number is a fraction, or higher than the number of places."""

# Totals and padding.
SUMS = 3
"""So many cells that are each a sum of several others are no chance."""
PADDING_ROWS = 0.25
"""Padding ends at least this share of the lists. A place that is merely unloved is rare."""
PADDING_CHANCE = 0.001
"""If a real place would always come last with less than this chance, the user is asked."""
FIRST_PLACE_NUMBER = 10
"""If all other places have at least this number, 0 is none of them."""
