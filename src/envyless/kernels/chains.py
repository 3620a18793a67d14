"""Random ejection chains on bundles: a party takes a seat, and whoever loses one takes another.

Seats, clashes and the wanted loads always hold. Limits and minimums may be broken, and by how much
is counted. A chain can be undone.
"""

from typing import NamedTuple

from envyless.kernels.bundles import Bundles, Values
from envyless.kernels.jit import kernel, step
from envyless.kernels.lottery import draw
from envyless.model.arrays import Flags, Indices, Ints

LONGEST = 32
"""The most parties that one chain changes."""
BREACH, CHANGED, WAITING, VACATED, WORK = range(5)
"""The entries of `Seating.counts`."""
_DEPTH, _TRIES = 10, 8


class Options(NamedTuple):
    """What the parties may do. A pair is ``party * runs + run``."""

    allowed: Flags
    forced: Flags
    choice_start: Ints
    listed_end: Ints
    choice: Indices
    """For each party, the runs that are allowed and not forced, with the listed ones first."""
    movable: Ints
    """The parties that have a choice."""
    room: Ints
    clash: Flags
    """At ``run * runs + other``: whether no bundle has both."""
    seats: Ints
    minimum: Ints
    section: Ints
    limit_start: Ints
    limit: Indices
    coefficient: Ints
    """For each pair, the limits that it counts in, and for how much."""
    least: Ints
    most: Ints


class Seating(NamedTuple):
    """An allocation, and the record of the chain that last changed it."""

    bundles: Bundles
    seat: Ints
    """For each slot of `bundles`, its place in `occupant`."""
    occupant_start: Ints
    occupant_end: Ints
    occupant: Ints
    occupancy: Ints
    activity: Ints
    changed: Ints
    before: Bundles
    """The bundles that the `changed` parties had."""
    waiting: Ints
    vacated: Ints
    counts: Ints
    random: Ints


@step
def _shortfall(options: Options, run: int, occupancy: int) -> int:
    """How many agents must join or leave a run, for its open sections to have their minimum."""
    if options.minimum[run] <= 1 or not occupancy:
        return 0
    full = (occupancy - 1) // options.section[run]
    missing = options.minimum[run] * (full + 1) - occupancy
    return max(min(missing, occupancy - full * options.section[run]), 0)


@step
def _count(values: Values, options: Options, now: Seating, party: int, run: int, sign: int) -> None:
    """Enter into the totals that a party takes a run (`sign` 1) or leaves it (-1)."""
    breach = -_shortfall(options, run, now.occupancy[run])
    now.occupancy[run] += sign * (values.first[party + 1] - values.first[party])
    breach += _shortfall(options, run, now.occupancy[run])
    pair = party * len(values.load) + run
    for term in range(options.limit_start[pair], options.limit_start[pair + 1]):
        row = options.limit[term]
        old = now.activity[row]
        new = old + sign * options.coefficient[term]
        breach += max(options.least[row] - new, new - options.most[row], 0)
        breach -= max(options.least[row] - old, old - options.most[row], 0)
        now.activity[row] = new
    now.counts[BREACH] += breach
    now.counts[WORK] += 25
    now.bundles.length[party] += sign
    now.bundles.load[party] += sign * values.load[run]


@step
def _position(bundles: Bundles, bundle: int, run: int) -> int:
    """The slot of a run in a bundle, or -1."""
    for slot in range(bundle * bundles.width, bundle * bundles.width + bundles.length[bundle]):
        if bundles.run[slot] == run:
            return slot
    return -1


@step
def _add(values: Values, options: Options, now: Seating, party: int, run: int) -> None:
    slot = party * now.bundles.width + now.bundles.length[party]
    now.bundles.run[slot], now.seat[slot] = run, now.occupant_end[run]
    now.occupant[now.occupant_end[run]] = party
    now.occupant_end[run] += 1
    _count(values, options, now, party, run, 1)


@step
def _remove(values: Values, options: Options, now: Seating, party: int, slot: int) -> None:
    bundles = now.bundles
    run, last = bundles.run[slot], party * bundles.width + bundles.length[party] - 1
    now.occupant_end[run] -= 1
    other = now.occupant[now.occupant_end[run]]
    now.occupant[now.seat[slot]] = other
    now.seat[_position(bundles, other, run)] = now.seat[slot]
    bundles.run[slot], now.seat[slot] = bundles.run[last], now.seat[last]
    _count(values, options, now, party, run, -1)


@step
def _record(now: Seating, party: int) -> int:
    """The party's number among the changed ones, after noting its bundle if it is new; or -1."""
    number, width = now.counts[CHANGED], now.bundles.width
    for earlier in range(number):
        if now.changed[earlier] == party:
            return earlier
    if number == LONGEST:
        return -1
    now.changed[number], now.counts[CHANGED] = party, number + 1
    now.before.length[number] = now.bundles.length[party]
    now.before.load[number] = now.bundles.load[party]
    for k in range(now.bundles.length[party]):
        now.before.run[number * width + k] = now.bundles.run[party * width + k]
    return number  # type: ignore[no-any-return]


@step
def _vacate(values: Values, options: Options, now: Seating, party: int, slot: int) -> bool:
    """Take a run from a party, which then waits for another. False if that is not possible."""
    run = now.bundles.run[slot]
    is_too_long = max(now.counts[WAITING], now.counts[VACATED]) == LONGEST
    if options.forced[party * len(values.load) + run] or is_too_long or _record(now, party) < 0:
        return False
    now.waiting[now.counts[WAITING]], now.vacated[now.counts[VACATED]] = party, run
    now.counts[WAITING] += 1
    now.counts[VACATED] += 1
    _remove(values, options, now, party, slot)
    return True


@step
def _victim(values: Values, options: Options, now: Seating, run: int) -> int:
    """Of a few occupants of a run, the one that loses least by the chain's first empty seat."""
    runs, start = len(values.load), now.occupant_start[run]
    best, least_loss = -1, 0
    instead = now.vacated[0] if now.counts[VACATED] else run
    for _ in range(1 + draw(now.random, 2 * _TRIES)):
        party = now.occupant[start + draw(now.random, now.occupant_end[run] - start)]
        row = values.first[party] * runs
        loss = values.by_agent[row + run] - values.by_agent[row + instead]
        if not options.allowed[party * runs + instead] or options.forced[party * runs + instead]:
            loss = 2**61
        if options.forced[party * runs + run]:
            loss = 2**62
        if best < 0 or loss < least_loss:
            best, least_loss = party, loss
    now.counts[WORK] += 60
    return best


@step
def _enter(values: Values, options: Options, now: Seating, party: int, run: int) -> bool:
    """Give a party a run, and take away what is in the way. False if that is not possible."""
    bundles, start = now.bundles, party * now.bundles.width
    if _record(now, party) < 0:
        return False
    for slot in range(start + bundles.length[party] - 1, start - 1, -1):
        clashes = options.clash[run * len(values.load) + bundles.run[slot]]
        if clashes and not _vacate(values, options, now, party, slot):
            return False
    size = values.first[party + 1] - values.first[party]
    while True:
        if bundles.load[party] + values.load[run] > options.room[party]:
            loser, slot = party, start + draw(now.random, bundles.length[party])
        elif now.occupancy[run] + size > options.seats[run]:
            loser = _victim(values, options, now, run)
            slot = _position(bundles, loser, run)
        else:
            break
        if not _vacate(values, options, now, loser, slot):
            return False
    _add(values, options, now, party, run)
    return True


@step
def _fits(values: Values, options: Options, now: Seating, party: int, run: int) -> bool:
    """Whether a party can have a run beside all that it has."""
    bundles, start = now.bundles, party * now.bundles.width
    for slot in range(start, start + bundles.length[party]):
        if options.clash[run * len(values.load) + bundles.run[slot]]:
            return False
    return bundles.load[party] + values.load[run] <= options.room[party]  # type: ignore[no-any-return]


@step
def _any_choice(options: Options, now: Seating, party: int) -> int:
    """A random one of a party's choices, most often a listed one."""
    start, end = options.choice_start[party], options.choice_start[party + 1]
    if start < options.listed_end[party] < end and draw(now.random, 4):
        end = options.listed_end[party]
    return options.choice[start + draw(now.random, end - start)]  # type: ignore[no-any-return]


@step
def _replacement(
    values: Values, options: Options, now: Seating, party: int, may_evict: bool
) -> int:
    """A new run for a party that lost one, or -1. A seat that the chain emptied comes first."""
    number, runs = _record(now, party), len(values.load)
    size, best, best_merit = values.first[party + 1] - values.first[party], -1, -1
    if options.choice_start[party] == options.choice_start[party + 1]:
        return -1
    emptied = now.counts[VACATED] if draw(now.random, 8) else 0
    for attempt in range(emptied + _TRIES):
        run = now.vacated[attempt] if attempt < emptied else _any_choice(options, now, party)
        now.counts[WORK] += 10
        is_free = now.occupancy[run] + size <= options.seats[run]
        if not options.allowed[party * runs + run] or not (is_free or may_evict):
            continue
        if _position(now.before, number, run) >= 0 or _position(now.bundles, party, run) >= 0:
            continue
        fits = _fits(values, options, now, party, run)
        if fits and is_free and attempt < emptied:
            return run
        merit = 1 + values.by_agent[values.first[party] * runs + run] if fits else 0
        if attempt >= emptied and (fits or may_evict) and merit > best_merit:
            best, best_merit = run, merit
            if fits and draw(now.random, 2):
                break
    return best


@step
def try_chain(values: Values, options: Options, now: Seating, party: int) -> bool:
    """Make a random chain that begins with a movable party. If False, it must be undone."""
    now.counts[CHANGED] = now.counts[WAITING] = now.counts[VACATED] = 0
    now.counts[WORK] += 40
    run = _any_choice(options, now, party)
    slot = _position(now.bundles, party, run)
    if slot >= 0:
        if not _vacate(values, options, now, party, slot):
            return False
        run = -1
    for steps_left in range(draw(now.random, _DEPTH), -2, -1):
        if run >= 0 and not _enter(values, options, now, party, run):
            return False
        run = -1
        while run < 0 <= steps_left and now.counts[WAITING]:
            now.counts[WAITING] -= 1
            party = now.waiting[now.counts[WAITING]]
            if now.bundles.load[party] < options.room[party]:
                run = _replacement(values, options, now, party, steps_left > 0)
        if run < 0:
            break
    return True


@step
def undo_chain(values: Values, options: Options, now: Seating) -> None:
    width = now.bundles.width
    for number in range(now.counts[CHANGED]):
        party = now.changed[number]
        for slot in range(party * width + now.bundles.length[party] - 1, party * width - 1, -1):
            if _position(now.before, number, now.bundles.run[slot]) < 0:
                _remove(values, options, now, party, slot)
    for number in range(now.counts[CHANGED]):
        party = now.changed[number]
        for slot in range(number * width, number * width + now.before.length[number]):
            if _position(now.bundles, party, now.before.run[slot]) < 0:
                _add(values, options, now, party, now.before.run[slot])


@kernel
def seat_all(values: Values, options: Options, now: Seating, parties: Ints, runs: Ints) -> None:
    """Add pairs to a seating. They must keep the seats, the clashes and the wanted loads."""
    for pair in range(len(parties)):
        _add(values, options, now, parties[pair], runs[pair])
