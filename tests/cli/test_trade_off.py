from pathlib import Path


def test_compare(envyless):
    Path("own.csv").write_text("Name,Room\nAna,Attic\nBo,Loft\n")
    lines = envyless("compare choices.csv --allocation own.csv").lines
    assert "Yours 2 1 2 2 3 25% 2nd 3 2" in lines
    found = envyless("compare choices.csv --allocation own.csv --json -o a.html").json
    assert (len(found["goals"]), found["missing"], found["own"]["price"]) == (28, [], 0.25)
    for goal in found["goals"]:
        assert found["options"][goal["option"]]["result"]["metrics"] == goal["metrics"]
    assert "The options side by side" in Path("a.html").read_text()


def test_frontier(envyless):
    assert "0 2 50% 2 0 yes 0.5" in envyless("frontier choices.csv -o a.svg").lines
    assert "Usual lottery" in Path("a.svg").read_text()
    found = envyless("frontier choices.csv --json").json
    assert [(point["welfare"], point["envy"]) for point in found["points"]] == [(2, 0), (4, 2)]
    assert found["points"][0]["result"]["assignment"] == {"Ana": "Den", "Bo": "Loft", "Cleo": None}


def test_frontier_of_a_change(envyless):
    Path("old.csv").write_text("Name,Room\nAna,Den\nBo,Loft\n")
    command = "frontier choices.csv --current old.csv --efficiency served"
    assert (
        "To get one of them, solve with --efficiency served --max-moves K"
        in envyless(f"{command} -o a.svg").lines
    )
    assert "Moves allowed" in Path("a.svg").read_text()
    found = envyless(f"{command} --json -o a.html").json
    assert (found["impossible"], found["points"][0]["max_moves"]) == ([], 0)
    assert found["points"][0]["result"]["efficiency"] == "served"
    assert "What moves buy" in Path("a.html").read_text()


def test_a_real_year_is_proved(envyless, data):
    found = envyless("compare --json", str(data / "glasgow" / "00038-00000001.soi")).json
    assert [goal["status"] for goal in found["goals"]] == ["optimal"] * 28
    assert found["lottery"]["metrics"]["utilitarian"] < found["goals"][0]["metrics"]["utilitarian"]
