from envyless.web import store


def test_the_workspace_used_least_recently_makes_room(client, monkeypatch):
    monkeypatch.setattr(store, "MOST_WORKSPACES", 2)
    first, second = (client.post("/try").url for _ in range(2))
    client.get(first)
    third = client.post("/try").url
    assert [client.get(url).status_code for url in (first, second, third)] == [200, 404, 200]
    assert "no longer here" in client.get(second).text


def test_ids_are_long_and_differ(client):
    ids = {client.post("/try").url.path.rpartition("/")[2] for _ in range(3)}
    assert [len(each) for each in ids] == [32] * 3


def test_forgetting(user):
    user.upload()
    user.send(f"{user.url}/forget")
    assert user.client.get(user.url).status_code == 404
