from dataclasses import replace

import numpy as np

import envyless as el
from envyless.analysis.shortlist import BALANCED_REQUEST, LEXIMIN, SERVED, Shortlist
from envyless.model.result import solution_of, with_solution
from envyless.web.cards import segments
from envyless.web.menu import Menu
from tests.web.helpers import BARGAIN, CHOICES, EXAMPLES

# The largest sum gives Ana the Attic, and so leaves two people off their lists in each wing.
WINGS = "person,place,score\n" + "".join(
    f"Ana {k},Attic {k},9\nAna {k},Den {k},1\nBo {k},Attic {k},1\n" for k in range(2)
)


def example():
    return el.read(EXAMPLES / "choices.csv", EXAMPLES / "rooms.csv")


def test_served_is_suggested_and_the_default_keeps_its_letter(user):
    user.upload(WINGS)
    menu = user.search().menu
    assert (menu.suggested.letter, menu.suggested.title) == ("B", "Everybody on their own list")
    assert menu.suggested.harms == []
    assert menu.trades(menu.suggested) == ["Gives up 77.8% of the largest sum of values."]
    default = menu.cards["A"]
    assert (default.title, default.score.on_list) == ("Wishes first", 2)
    assert default in menu.more
    assert default.harms == ["2 people get a place that they did not list."]


def test_the_title_promises_no_more_than_is_kept(user):
    user.upload("Name,First choice\nAna,Attic\nBo,Attic\n")
    menu = user.search().menu
    assert menu.suggested.title == "Most people on their own list"
    assert menu.suggested.harms == ["1 person gets no place."]
    assert "No allocation has more people on their own list." in user.sees


def test_balanced_keeps_everybody_on_their_list_and_says_what_it_costs(user):
    user.upload(BARGAIN)
    menu = user.search().menu
    card = menu.cards["B"]
    assert (menu.suggested.letter, card.title) == ("A", "Balanced")
    assert card.result.assignment == {"Ana": "Den", "Bo": "Loft"}
    assert "--efficiency served --min-welfare 0.95" in menu.view.options[1].setting
    assert "1 place keeps a seat free that somebody would rather have" in user.sees
    assert "1 fewer envious; but 1 fewer first choice, 2.6% less in the sum of values" in user.sees
    user.open("/B")
    assert "Option A leaves no such seat free." in user.sees


def test_the_cards_of_the_example():
    menu = Menu(Shortlist(el.compare(example())))
    cards = list(menu.cards.values())
    assert (
        len({card.title for card in cards}) == len({c.result.metrics for c in cards}) == len(cards)
    )
    assert len(menu.main) == 3
    assert "No envy at all" in [card.title for card in menu.more]
    bar = [(part.label, part.people, part.start) for part in segments(menu.suggested.score)]
    assert bar == [("1st", 6, 0), ("2nd", 3, 50), ("3rd", 2, 75), ("4th", 1, 91.67)]
    assert "1 fewer gets their 4th choice; but 2 fewer first" in menu.trades(menu.main[1])[0]


def test_a_card_that_beats_served_on_every_figure_is_suggested():
    comparison = el.compare(example())
    best = comparison.results[SERVED]
    house_of = solution_of(best).house_of.copy()
    house_of[2] = -1  # Cleo loses the Cellar, which nobody envies
    worse = {SERVED: with_solution(best, allocation=solution_of(best).market.allocation(house_of))}
    menu = Menu(Shortlist(replace(comparison, results=comparison.results | worse)))
    assert (menu.suggested.title, menu.suggested.score.on_list) == ("Wishes first", 12)


def test_a_balanced_option_that_gains_nothing_shares_the_first_card():
    comparison = el.compare(example())
    twin = comparison.results["max-envy", "utilitarian"]
    assert twin.metrics != comparison.options[0].result.metrics
    balanced = with_solution(replace(twin, status="feasible"), request=BALANCED_REQUEST)
    menu = Menu(Shortlist(comparison, balanced))
    assert "Balanced (not proved)" in menu.cards["A"].also
    assert menu.trade_off.marks[0].kind == "proved"


def test_cards_leave_pinned_people_out_as_the_result_does(user):
    user.upload(CHOICES, pinned="Person,Place\nAna,Loft\nCleo,Den\n")
    card = user.search().menu.suggested
    assert card.harms == []
    assert "1st: 1 Pinned: 2" in user.sees
    assert "On own list 1 of 1 Pinned, and not counted 2" in user.sees
    assert "1 of 1 person got a place, and 1 got their first choice" in card.view.summary


def test_no_card_is_called_most_placed_when_the_suggested_one_places_as_many():
    titles = [card.title for card in Menu(Shortlist(el.compare(example()))).cards.values()]
    assert "Fewest envious people" in titles
    assert "Most people placed" not in titles


def test_outcomes_that_differ_only_in_the_strength_of_envy_share_a_card():
    """Ana misses the Attic and envies two people, or Bo misses the Den and envies one."""
    values = {
        "Ana": {"Attic": 2, "Loft": 1},
        "Bo": {"Den": 2, "Loft": 1},
        "Cy": {"Attic": 2, "Den": 2},
        "Dev": {"Attic": 2},
    }
    instance = el.Instance(values, capacities={"Attic": 2, "Den": 1, "Loft": 1})
    comparison = el.compare(instance)
    drawn = comparison.results["envious", "utilitarian"]
    ways = [[0, 1, 2, 0], [1, 2, 0, 0]]
    assert instance.houses == ("Attic", "Loft", "Den")
    [other] = [way for way in ways if way != solution_of(drawn).house_of.tolist()]
    allocation = solution_of(comparison.results[LEXIMIN]).market.allocation(
        np.array(other, np.int32)
    )
    twin = with_solution(comparison.results[LEXIMIN], allocation=allocation)
    assert twin.metrics.total_envy != drawn.metrics.total_envy
    menu = Menu(Shortlist(replace(comparison, results=comparison.results | {LEXIMIN: twin})))
    assert "Worst-off first" in menu.cards["A"].also
    assert [card.score.profile for card in menu.cards.values()].count((3, 1)) == 1
