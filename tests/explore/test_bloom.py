import json
import re

import pytest

import emograph
from tests.support.cli import emograph as command
from tests.support.histories import odd_log


@pytest.fixture(scope="module", params=["valence", "community"])
def perspective(request, blog, tmp_path_factory):
    path = tmp_path_factory.mktemp("bloom") / "perspective.json"
    command("bloom", blog.name, "--out", path, "--colour", request.param)
    return json.loads(path.read_text(encoding="utf-8"))


def objects(value, place=""):
    """Every object within a perspective, with its place."""
    if isinstance(value, list):
        for entry in value:
            yield from objects(entry, place)
    elif isinstance(value, dict):
        if place != ".labels":  # whose keys are a graph's own labels
            yield f"{place}:{value['type']}" if place.endswith("styleRules") else place, value
        for key, entry in value.items():
            yield from objects(entry, f"{place}.{'*' if place == '.labels' else key}")


def test_it_has_the_shape_of_real_exports(perspective, shared):
    real = {}
    for file in (shared / "bloom").glob("*.json"):
        for place, found in objects(json.loads(file.read_text(encoding="utf-8"))):
            real.setdefault(place, []).append(found)
    ours = list(objects(perspective))
    assert len({place for place, _ in ours} & set(real)) >= 10
    for place, found in ours:
        examples = real.get(place, [found])
        assert set.intersection(*map(set, examples)) <= set(found), place
        for key, value in found.items():
            types = {type(each[key]) for each in examples if key in each}
            if key == "conditionValue":  # in the exports it has the type of its property
                types = {str if found["basedOn"].endswith("_string") else int}
            types |= {int, float} if types & {int, float} else set()
            assert type(value) in types, (place, key)


def test_it_styles_properties_that_the_graph_has(perspective, blog):
    for category in perspective["categories"]:
        cypher = f"MATCH (n:{category['name']} {{emograph: $key}}) UNWIND keys(n) AS key RETURN key"
        present = set(emograph.query(blog.name, cypher)["key"])
        styled = {rule["basedOn"].partition("_")[0] for rule in category["styleRules"]}
        assert styled <= {each["name"] for each in category["properties"]} <= present
        assert any(rule["applySize"] for rule in category["styleRules"])


def test_every_phrase_and_action_finds_something(perspective, blog, database):
    users = database.read(
        "MATCH (u:User {run: $run}) RETURN collect(elementId(u)) AS nodes", run=blog.name
    )[0]
    for saved in perspective["templates"] + perspective["sceneActions"]:
        declared = {each["name"] for each in saved.get("params", [{"name": "$nodes"}])}
        assert set(re.findall(r"\$\w+", saved["cypher"])) == declared
        rows = database.read(saved["cypher"], name="1", number=1, **users)
        assert 0 < len(rows) <= 10_000, saved["name"]


def test_a_colouring_that_the_run_lacks_is_refused(server, run_name, tmp_path):
    emograph.save(odd_log(), run_name)
    with pytest.raises(emograph.RunError, match="no communities"):
        emograph.write_perspective(run_name, tmp_path / "a.json", colour="community")


def test_a_forecast_has_titles_as_captions_and_phrases_for_its_future(futures, database, tmp_path):
    emograph.write_perspective(futures.name, tmp_path / "a.json")
    found = json.loads((tmp_path / "a.json").read_text(encoding="utf-8"))
    assert f"real until {futures.history.origin:%Y-%m-%d %H:%M}" in found["name"]
    captions = {category["name"]: category["captionKeys"] for category in found["categories"]}
    assert (next(iter(captions)), captions["Post"]) == ("Simulated", ["title", "keywords", "name"])
    phrases = {each["text"]: each["cypher"] for each in found["templates"]}
    assert len(database.read(phrases["Simulated future"])) == 20
    assert len(database.read(phrases["End of the real past"])) == 60
    assert database.read(phrases["Threads likely to stay busy"])
    about = database.read(phrases["Threads about $name"], name="ZOË")
    assert {row["path"].end_node["title"] for row in about} == {"Zoë 😀"}
