import pytest

import envyless as el
from envyless.web import hand


@pytest.fixture
def move(user):
    user.upload()
    user.search()
    user.open("/A")

    def send(**fields):
        query = user.page.url.query.decode()
        return user.send(f"{user.workspace.search_url}/A/move?{query}", **fields)

    return send


def test_a_broken_rule_bars_the_downloads_until_a_second_move_repairs_it(user, move):
    code = move(who="Bo", place="Attic", action="move").url.params["hand"]
    for name in ("allocation.xlsx", "letters.html", "lists.html"):
        assert user.open(f"/A/{name}", hand=code).status_code == 400
        assert "This allocation breaks a rule" in user.sees
    code = move(who="Ana", action="remove").url.params["hand"]
    assert '"Bo" from "Loft" to "Attic". "Ana" from "Attic" to no place.' in user.sees
    table = user.open("/A/allocation.csv", hand=code)
    assert table.text.splitlines()[1:3] == ["Ana,,,0,3,yes", "Bo,Attic,1,2,0,yes"]
    assert "allocation-A-changed.csv" in table.headers["Content-Disposition"]
    assert "Bo,Loft" in user.open("/A/allocation.csv").text


def test_no_document_claims_a_proof_or_a_command(user, move):
    code = move(who="Bo", partner="Ana", action="swap").url.params["hand"]
    for name in ("allocation.html", "lists.html", "letters.html"):
        user.open(f"/A/{name}", hand=code)
        assert ("Changed by hand" in user.sees) == (name == "allocation.html")
        assert not any(
            claim in user.sees for claim in ("Proved optimal:", "envyless solve", "aim,")
        )


def test_the_figures_are_those_of_the_library(user, move):
    move(who="Bo", partner="Cleo", action="swap")
    instance = user.workspace.attempt.instance
    metrics = el.evaluate(instance, {"Ana": "Attic", "Bo": "Den", "Cleo": "Loft"})
    assert user.workspace.work.result.metrics == metrics
    assert f"Sum of values 5 {metrics.utilitarian} -3" in user.sees


def test_swapping_back_gives_the_option_again(user, move):
    for _ in range(2):
        move(who="Bo", partner="Ana", action="swap")
    assert "Proved optimal" in user.sees
    assert "this is as good as the best" in user.sees


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"who": "Anna", "place": "Den"}, 'Did you mean "Ana"?'),
        ({"who": "Ana", "place": "Shed"}, 'No place is called "Shed"'),
        ({"who": "Ana", "place": "Attic"}, "That changes nothing"),
        ({"who": "Ana"}, "A name is missing"),
    ],
)
def test_a_slip_is_named_and_stays_in_its_field(user, move, fields, message):
    move(action="move", **fields)
    assert message in user.sees
    assert f'name="who" value="{fields["who"]}"' in user.page.text


@pytest.mark.parametrize(
    "code", ["3.0", "0.3", "0.-2", "x", "0.1~", "0.1_" * (hand.MOST_STEPS + 1)]
)
def test_a_damaged_address_is_one_error(user, move, code):
    assert user.open("/A", hand=code).status_code == 400
