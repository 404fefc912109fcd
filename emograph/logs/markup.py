"""An author's own words: a text without its markup, code, links and quotations of others."""

import html
import re

_LONGEST_TEXT = 100_000
_BLOCK_TAG = re.compile(
    r"<(/?)(blockquote|aside|pre|code|script|style)\b[^<>]*>|\[(/?)(quote|code)\b[^\[\]]*\]", re.I
)
_BREAK = re.compile(r"</?(?:p|br|div|li|tr|td|h[1-6])\b[^<>]*>", re.I)
_TAG = re.compile(
    r"</?[a-z][a-z0-9]*(?:\s[^<>]*)?/?>|<!--[^<>]*-->|"
    r"\[/?(?:b|i|u|s|url|img|color|size|font|list|spoiler|caption)\b(?:[=: ][^\[\]]*)?\](?!\()",
    re.I,
)
_NOT_OWN_WORDS = re.compile(
    r"^```.*?^```"
    r"|`[^`\n]+`"
    r"|^[ \t]*>(?![:;=]-?[()\[DPO]|[._]<)[^\n]*"  # a quoted line, but not a face such as >:(
    r"|^On [^\n]{5,200} wrote:[ \t]*$"
    r"|(?<=\])\([^\s()]+(?:\([^\s()]*\)[^\s()]*)?\)"
    r"|\b(?:https?://|www\.)\S+",
    re.M | re.S,
)
_EMPHASIS = re.compile(r"\*\*+|~~|__+|(?<![:;=])[*\[\]]|(?<!\w)_|_(?!\w)|^#+ ", re.M)
_ENTITY = re.compile(r"&#?\w+;")
_REMOVED = {"deleted", "removed"}
# Phones and editors curl what was typed, and to VADER a curled "don't" is no negation.
_AS_TYPED = str.maketrans(
    dict.fromkeys("‘’‚ʼ´", "'") | dict.fromkeys("“”„«»", '"') | {"–": "-", "—": " - ", "…": "..."}
)


def own_words(text: str) -> str:
    """What the author wrote, from HTML, Markdown, BBCode or plain text.

    >>> own_words("<blockquote>I hate it</blockquote><p>I <b>love</b> it &lt;3</p>")
    'I love it <3'
    >>> own_words("&gt; awful\\n\\nSee [this **fine** page](https://example.org/bad)")
    'See this fine page'
    """
    text = _without_blocks(text[:_LONGEST_TEXT].replace("\r", "\n"))
    text = html.unescape(_TAG.sub("", _BREAK.sub("\n", text))).translate(_AS_TYPED)
    words = " ".join(_EMPHASIS.sub("", _NOT_OWN_WORDS.sub(" ", text)).split())
    return "" if words in _REMOVED else words


def one_line(title: str) -> str:
    """A title as it is shown. Signs such as < stay, since a title is no markup.

    >>> one_line(" Is 1 &lt; 2?\\n<b>")
    'Is 1 < 2? <b>'
    """
    return " ".join(_ENTITY.sub(lambda found: html.unescape(found[0]), title).split())


def _without_blocks(text: str) -> str:
    """Drop quotations and code, which may nest. A tag that is never closed drops nothing."""
    kept: list[str] = []
    opened: dict[str, list[int]] = {}
    at = 0
    for tag in _BLOCK_TAG.finditer(text):
        kept.append(text[at : tag.start()])
        at = tag.end()
        starts = opened.setdefault((tag[2] or tag[4]).lower(), [])
        if not (tag[1] or tag[3]):
            starts.append(len(kept))
        elif starts:
            del kept[starts.pop() :]
    return " ".join([*kept, text[at:]])
