"""Students' text and outputs, as HTML that can do nothing in a marker's browser or their own."""

import base64
import html
import mimetypes
import posixpath
import re
from functools import lru_cache
from typing import Any
from urllib.parse import unquote

import nh3
from nbconvert.filters import strip_ansi
from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath

TAGS = nh3.ALLOWED_TAGS - {"area", "map", "rp"}  # these show nothing
ATTRIBUTES = {"img": {"src", "alt", "width"}, "td": {"colspan", "rowspan"}, "ol": {"start"}}
SCHEMES = {"http", "https", "data"}
UNPAIRED = "br", "hr", "img"
TAG = re.compile(r"""<(?:/?(\w+)(?:\s+(?:open|[\w-]+=(?:"[^"]*"|'[^']*'|[^\s"'<>]+)))*\s*/?>)?""")
WEB_LINK = re.compile(r'<a href="(https?://[^"]*)"[^>]*>(?!https?://)([^<]*)</a>')
PICTURES = "image/png", "image/jpeg", "image/gif", "image/svg+xml"


Files = dict[str, bytes]  # what lies beside the notebook, by its path from there
MISSING_PICTURE = (
    '<svg xmlns="http://www.w3.org/2000/svg" width="700" height="24"><text y="17" fill="#b00" '
    'font-family="sans-serif" font-size="14">A picture that was not handed in: {}</text></svg>'
)


def cleaned(markup: str, files: Files) -> str:
    """No link is kept, and a picture is written into the page, so a browser fetches nothing."""

    def with_picture(tag: str, attribute: str, value: str) -> str:
        if attribute != "src" or value.startswith("data:image/"):
            return value
        name = posixpath.normpath(unquote(value))
        kind, _ = mimetypes.guess_type(name)
        if name in files and kind and kind.startswith("image/"):
            return _as_address(kind, files[name])
        return _as_address("image/svg+xml", MISSING_PICTURE.format(html.escape(value)).encode())

    return nh3.clean(
        markup,
        TAGS,
        attributes=ATTRIBUTES,
        attribute_filter=with_picture,
        url_schemes=SCHEMES,
        link_rel=None,
    )


def _as_address(kind: str, content: bytes) -> str:
    return f"data:{kind};base64,{base64.b64encode(content).decode()}"


def from_markdown(source: str, files: Files) -> str:
    return cleaned(_rendered(source), files)


@lru_cache(1000)  # most cells are the same for everyone
def _rendered(source: str) -> str:
    """A `<` is text unless it opens a harmless tag that is closed, so `w<s` hides nothing."""
    renderer = IPythonRenderer(escape=False, exclude_anchor_links=True)
    markup = MarkdownWithMath(renderer=renderer).render(source.replace("](attachment:", "]("))

    def tag_or_text(found: re.Match[str]) -> str:
        name = (found[1] or "").lower()
        is_tag = name in TAGS and (name in UNPAIRED or f"</{found[1]}>" in markup)
        return found[0] if is_tag else html.escape(found[0])

    return WEB_LINK.sub(r"\2 (\1)", TAG.sub(tag_or_text, markup))


def from_text(text: str) -> str:
    return f"<pre>{html.escape(strip_ansi(text))}</pre>"


def from_output(output: Any, files: Files) -> str:
    data = {kind: str(content) for kind, content in output.get("data", {}).items()}
    for kind in PICTURES:
        if kind in data:
            is_text = kind.endswith("xml")
            encoded = base64.b64encode(data[kind].encode()).decode() if is_text else data[kind]
            return cleaned(f'<img src="data:{kind};base64,{html.escape(encoded)}">', files)
    if "text/html" in data:
        return cleaned(data["text/html"], files)
    if markdown := data.get("text/markdown") or data.get("text/latex"):
        return from_markdown(markdown, files)
    text = output.get("text") or data.get("text/plain") or "\n".join(output.get("traceback", []))
    return from_text(text)


def as_block(markup: str, style: str = "") -> str:
    """Markup as one line that Markdown and its maths pass on untouched, for MathJax to find."""
    one_line = re.sub(r"[\r\n$\\]", lambda found: f"&#{ord(found[0])};", markup)
    return f'<div class="{style}">{one_line}</div>'
