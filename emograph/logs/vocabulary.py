"""The names that exports give their columns, as patterns over `plain` names."""

import re
from functools import lru_cache

from emograph.logs.table import MADE_UP, plain

_ROW = "(?:comment|reply|message|msg|post|tweet|utterance)"
_PERSON = (
    "(?P<stem>user|author|commenter|commentator|commentor|poster|member|speaker|owner|sender|"
    "creator|actor|account|participant|person|writer|from|postedby|createdby|writtenby|by|"
    "autor|auteur|autore|benutzer|nutzer|verfasser|usuario|utilisateur|utente|gebruiker|"
    "автор|пользователь|用户|作者)"
)
_PERSON_NAME = (
    "(?:user|screen|nick|display|channel)?(?:id|name|login|handle|key|hash|did|acct)?(?:value)?"
)
_THREAD = (
    "(?P<stem>thread|topic|discussion|conversation|submission|article|story|video|question|issue|"
    "entry|blogpost|parentpost|commentpost|root|thema|sujet|tema|hilo|discussione|тема)"
)
_KEY = "(?:id|no|nr|number|key)"
_LABEL = "(?:title|name|slug|url|link)"
_TITLE = "(?:title|subject|headline|titel|betreff|titre|titulo|titolo|заголовок|标题)"
_ADDRESS = "(?:url|link|permalink)"
_MOMENT = (
    "(?:created?|creation|posted|published|publish|pub|submitted|sent|written|date|time|timestamp|"
    "datetime|epoch|unix|unixtime|when|ts|datum|zeit|zeitpunkt|zeitstempel|erstellt|fecha|data|"
    "дата|время|时间)+(?:at|on|am)?(?:utc|gmt|ms|s|iso|local|date|time)*"
)
_WORDS = "(?:text|body|content|kommentar|commentaire|comentario|texte|texto|testo|текст|内容)"

# For each role, the best names come first.
_NAMES = {
    "user": [
        f"(?:comment|reply){_PERSON}{_PERSON_NAME}",
        f"{_ROW}?(?:id)?{_PERSON}{_PERSON_NAME}|uid|screenname|nick(?:name)?|handle|login",
        "(?:display|full)?name|who|email|src|source(?:id)?|fromnodeid|u",
    ],
    "post": [
        f"(?:id)?{_THREAD}{_KEY}?|(?:comment)?linkid|tid|threadts|(?:reply)?rooturi|replyroot|(?:id)?post{_KEY}?",
        f"(?:{_THREAD}|post|page){_LABEL}|page{_KEY}?|slug",
        "subject|title|url|item(?:id)?|dst|target(?:id)?|tonodeid",
        f"(?P<stem>channel|chat|room)(?:{_KEY}|name|title)?",
    ],
    "time": [f"(?:comment|reply){_MOMENT}", f"{_ROW}?{_MOMENT}|at|t"],
    "id": [f"(?:comment|reply|message|msg|tweet|utterance){_KEY}|cid", "id|idoid|uuid", "uri"],
    "parent": [
        f"(?:comment)?parent(?:comment|message)?{_KEY}?|(?:reply)?parenturi|replyparent|"
        "(?:in|is)?(?:reply|replies|replying|replied|response)to"
        f"(?:status|comment|message|msg|post|tweet)?(?:{_KEY}|uid|cid)?"
    ],
    "kind": [f"(?:{_ROW}|row|item|action)?(?:kind|type)|is(?:post|submission|firstpost)"],
    "text": [
        f"{_ROW}?{_WORDS}|comment|message|msg|reply|tweet|post|fulltext|textoriginal",
        f"{_WORDS}(?:html|raw|display|rendered|markdown)|selftext|pagetext|cooked|html|description",
    ],
    "title": [f"(?:{_THREAD}|post|page|link){_TITLE}", f"{_TITLE}|{_THREAD}name"],
    "link": [f"(?:{_THREAD}|post|page){_ADDRESS}", "permalink|htmlurl|webpageurl", _ADDRESS],
    "valence": [
        "valence(?:score)?",
        "(?:vader)?(?:sentiment|polarity|compound)(?:score|label|class|value)?|labels?",
    ],
    "arousal": ["arousal(?:score)?"],
}
_PATTERNS = {role: [re.compile(name) for name in names] for role, names in _NAMES.items()}
POSTS = re.compile(
    "posts|topics|threads|questions|submissions|articles|stories|issues|conversations|videos", re.I
)
COMMENTS = re.compile("comment|repl|answer|message", re.I)
_OTHER_EVENTS = re.compile(r"(votes|likes|reactions|views|follows|users|members)\b", re.I)
_DIRECTORIES = re.compile(
    r"(\w+_)?(users|members|channels|groups|dms|mpims|profiles|authors|accounts|categories|forums)\.",
    re.I,
)
_LETTER = re.compile(r"[^\W\d]")
_WRAPPERS = re.compile(
    r"^(?:(?:snippet|topLevelComment|data|attributes|fields|node|_source|record|meta)\.)+"
)


@lru_cache(maxsize=4096)
def match(role: str, column: str) -> tuple[int, str] | None:
    """How well a column's name suits a role, 0 being best, and what the name is about.

    >>> match("user", "Author ID"), match("user", "author.name"), match("user", "score")
    ((1, 'author'), (1, 'author'), None)
    """
    if column in MADE_UP:
        return None
    name = plain(_WRAPPERS.sub("", column))
    for rank, pattern in enumerate(_PATTERNS[role]):
        if found := pattern.fullmatch(name):
            return rank, found.groupdict().get("stem") or name
    return None


def file_name(path: str) -> str:
    return path.rpartition("/")[2].rpartition("\\")[2]


def folder_of(path: str) -> str:
    return path.removesuffix(file_name(path))


def kind_of_file(path: str) -> str | None:
    """What a file's name says that it lists: ``comments``, ``posts`` or ``other`` things."""
    name = file_name(path)
    if _OTHER_EVENTS.match(name) or _DIRECTORIES.match(name):
        return "other"
    return "comments" if COMMENTS.search(name) else "posts" if POSTS.search(name) else None


def roles_named(cells: list[str]) -> int:
    """How many roles these cells would name, were they a header."""
    short = [cell for cell in cells if 0 < len(cell) < 60]
    return len({role for cell in short if _LETTER.search(cell) for role in roles_of(cell)})


@lru_cache(maxsize=4096)
def roles_of(cell: str) -> tuple[str, ...]:
    return tuple(role for role in _PATTERNS if role not in ("title", "link") and match(role, cell))
