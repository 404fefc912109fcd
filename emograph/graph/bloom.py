"""A Bloom perspective for one run. The format has no published schema; this follows exports."""

import re
import time
import uuid
from typing import Any, Literal

from emograph.errors import ConfigError, RunError
from emograph.graph.catalog import StoredRun
from emograph.graph.connection import Database
from emograph.graph.queries import literal
from emograph.graph.statements import FOLDER, statement

Colouring = Literal["valence", "community"]
Json = dict[str, Any]

BLOOM_VERSION = "2.7.0"  # the newest of which exports with rules and phrases were at hand
NEGATIVE, NEUTRAL, POSITIVE, GREY = "#B2182B", "#E8E8E8", "#2166AC", "#A5ABB6"
COMMUNITY_COLOURS = [
    *["#4477AA", "#EE6677", "#228833", "#CCBB44", "#66CCEE", "#AA3377"],
    *["#EE7733", "#009988", "#332288", "#999933", "#FFAABB", "#663333"],
]

_TYPES = {
    "string": "run name analysis kind event fate title link keywords lineage_name",
    "bigint": "id actions comments charge community slice lineage size weight step shared",
    "number": "arousal valence overlap chance expected",
    "DateTime": "joined created expires first last at start end",
    "boolean": "simulated",
}
_TYPE_OF = {key: kind for kind, keys in _TYPES.items() for key in keys.split()}
_NODES = {
    "User": "name run id joined actions arousal valence community",
    "Post": "name run id created expires actions comments charge community",
    "Community": "id run analysis slice lineage size charge valence arousal start end event fate",
}
_RELATIONSHIPS = {
    "COMMENTED": "weight charge first last",
    "WROTE": "step at kind arousal valence",
    "MEMBER_OF": "",
    "BECAME": "overlap shared",
}
_SEGMENTS = [
    ("User", "COMMENTED", "Post"),
    ("User", "WROTE", "Post"),
    ("User", "MEMBER_OF", "Community"),
    ("Post", "MEMBER_OF", "Community"),
    ("Community", "BECAME", "Community"),
]
_NODE_COLOURS = {"User": GREY, "Post": "#D9C8AE", "Community": "#FFE081", "Simulated": "#7BD389"}


def perspective(database: Database, run: StoredRun, colour: Colouring | None) -> Json:
    """By default nodes are coloured by valence, or by community in a run that has no valence."""
    extremes = database.read(statement("explore/extremes"), key=run.key)[0]
    rules = _style_rules(extremes, _checked_colouring(run, extremes, colour))
    nodes, relationships = _properties_of(run, extremes)
    ending = "" if run.origin is None else f" (real until {run.origin:%Y-%m-%d %H:%M} UTC)"
    now = int(time.time() * 1000)
    stamps = {"createdAt": now, "lastEditedAt": now}
    for number, rule in enumerate(rule for listed in rules.values() for rule in listed):
        rule["id"] = f"rule:{now + number}"
    return {
        "name": f"emograph: {run.name}{ending}",
        "id": str(uuid.uuid4()),
        "version": BLOOM_VERSION,
        **stamps,
        "categories": [
            _category(number, label, keys.split(), rules.get(label, [])) | stamps
            for number, (label, keys) in enumerate(nodes.items(), 1)
        ],
        "labels": {label: _properties(label, keys) for label, keys in nodes.items()},
        "relationshipTypes": [_relationship_type(*each) for each in relationships.items()],
        "palette": {"colors": COMMUNITY_COLOURS, "currentIndex": 0},
        "templates": [
            _search_phrase(text, cypher, now + number)
            for number, (text, cypher) in enumerate(_saved_cypher("Search phrase", run))
        ],
        "sceneActions": [
            _scene_action(name, cypher, now) for name, cypher in _saved_cypher("Scene action", run)
        ],
        "hiddenRelationshipTypes": [],
        "hiddenCategories": [],
        "hideUncategorisedData": True,
        "isAuto": False,
        "parentPerspectiveId": None,
        "metadata": {
            "pathSegments": [
                {"source": source, "relationshipType": name, "target": target}
                for source, name, target in _SEGMENTS
            ],
            "indexes": [],
        },
    }


def _properties_of(run: StoredRun, extremes: Json) -> tuple[dict[str, str], dict[str, str]]:
    """The properties of each label and of each type of relationship in this run."""
    nodes, relationships = dict(_NODES), dict(_RELATIONSHIPS)
    nodes["User"] = " ".join([nodes["User"], *run.optional_columns("users")])
    nodes["Post"] = " ".join([nodes["Post"], *run.optional_columns("posts")])
    if extremes["has_names"]:
        nodes["Community"] += " name lineage_name"
    if run.origin is None:
        return nodes, relationships
    for name in ("COMMENTED", "WROTE"):
        relationships[name] += " simulated"
    # First, since Bloom puts a node in the first category that has one of its labels.
    return {"Simulated": "name run id actions simulated", **nodes}, relationships


def _checked_colouring(run: StoredRun, extremes: Json, colour: str | None) -> str | None:
    possible = {"valence": extremes["charge"] is not None, "community": extremes["has_communities"]}
    if colour is None:
        return next((choice for choice in possible if possible[choice]), None)
    if colour not in possible:
        raise ConfigError(f"Cannot colour by {colour!r}. Choose valence or community.")
    if not possible[colour]:
        remedy = {
            "valence": "no valence. Colour it by community, or import it with its text.",
            "community": "no communities of the whole run. Find them with `emograph communities`.",
        }
        raise RunError(f"The run {run.name!r} has {remedy[colour]}")
    return colour


def _style_rules(extremes: Json, colour: str | None) -> dict[str, list[Json]]:
    rules = {
        "User": [_sized_by("actions", extremes["user_actions"])],
        "Post": [_sized_by("actions", extremes["post_actions"])],
        "Community": [_sized_by("size", extremes["community_size"])],
    }
    if colour == "valence":
        rules["User"].append(_coloured_by("valence", 1))
        rules["Post"].append(_coloured_by("charge", max(1, extremes["charge"])))
        rules["Community"].append(_coloured_by("valence", 1))
    elif colour == "community":
        for label in ("User", "Post"):
            rules[label] += [
                _rule("single", "community")
                | {"applyColor": True, "color": shade}
                | {"condition": "equals", "conditionValue": number, "rangeValue": None}
                for number, shade in enumerate(COMMUNITY_COLOURS)
            ]
    return rules


def _rule(kind: str, key: str) -> Json:
    """A rule that changes nothing yet. Bloom keeps every field, in use or not."""
    return {
        "type": kind,
        "basedOn": f"{key}_{_TYPE_OF[key]}",
        **dict.fromkeys(["applyColor", "applySize", "applyCaption"], False),
        **{"size": 1, "minSize": 0.5, "maxSize": 4},
        **{"color": GREY, "minColor": NEGATIVE, "midColor": NEUTRAL, "maxColor": POSITIVE},
        **dict.fromkeys(["minPoint", "maxPoint"], "unprocessed"),
        **{"captionKeys": [], "valuesMapper": [], "existingValues": []},
        **{"isTimeZoneConvertEnabled": False, "selectedTimeZone": "Z"},
    }


def _range_rule(key: str, low: int, high: int) -> Json:
    return (
        _rule("range", key)
        | dict.fromkeys(["minPoint", "minSizeValue", "minColorValue"], str(low))
        | dict.fromkeys(["maxPoint", "maxSizeValue", "maxColorValue"], str(high))
        | {"midColorValue": str((low + high) // 2)}
        | {"condition": "between", "conditionValue": low, "rangeValue": high}
    )


def _sized_by(key: str, largest: int | None) -> Json:
    return _range_rule(key, 1, max(2, largest or 0)) | {"applySize": True}


def _coloured_by(key: str, extreme: int) -> Json:
    return _range_rule(key, -extreme, extreme) | {"applyColor": True}


def _category(number: int, label: str, keys: list[str], rules: list[Json]) -> Json:
    words = [key for key in ("title", "keywords") if key in keys]
    captions = [*words, *(key for key in keys if key in (keys[0], "name"))]
    return {
        "id": number,
        "name": label,
        "labels": [label],
        "properties": [{"name": key, "exclude": False, "dataType": _TYPE_OF[key]} for key in keys],
        "color": _NODE_COLOURS[label],
        "size": 1,
        "icon": "no-icon",
        "captionKeys": captions,
        "styleRules": rules,
    }


def _properties(owner: str, keys: str) -> list[Json]:
    return [{"propertyKey": key, "type": owner, "dataType": _TYPE_OF[key]} for key in keys.split()]


def _relationship_type(name: str, keys: str) -> Json:
    return {
        "id": name,
        "name": name,
        "properties": _properties(name, keys),
        "color": GREY,
        "size": 1,
        "captionKeys": [],
    }


def _saved_cypher(kind: str, run: StoredRun) -> list[tuple[str, str]]:
    """Titles and texts from cypher/bloom. They name the run, so they hold for a copy of it too."""
    saved = []
    for file in sorted((FOLDER / "bloom").glob("*.cypher")):
        if file.stem.startswith("forecast_") and run.origin is None:
            continue
        heading, _, cypher = statement(f"bloom/{file.stem}").partition("\n")
        if heading.startswith(f"// {kind}: "):
            saved.append((heading.partition(": ")[2], cypher.replace("$run", literal(run.name))))
    return saved


def _search_phrase(text: str, cypher: str, stamp: int) -> Json:
    parameters = [
        {"name": name, "dataType": "Integer" if name == "$number" else "String"}
        | {"collapsed": False, "suggestionBoolean": False}
        | dict.fromkeys(["suggestionLabel", "suggestionProp", "cypher"])
        for name in re.findall(r"\$\w+", text)
    ]
    return _saved(text, cypher, stamp) | {"id": f"tmpl:{stamp}", "text": text, "params": parameters}


def _scene_action(name: str, cypher: str, stamp: int) -> Json:
    anywhere = {"categories": None, "relationshipTypes": None}
    return _saved(name, cypher, stamp) | {"id": str(uuid.uuid4())} | anywhere


def _saved(name: str, cypher: str, stamp: int) -> Json:
    return {
        "name": name,
        "createdAt": stamp,
        "cypher": cypher,
        "isUpdateQuery": None,
        "hasCypherErrors": False,
    }
