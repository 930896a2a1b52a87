"""The last pass over the built pages: captions, tables of symbols, previews and search text."""

import copy
import json
import re
from html.entities import html5
from pathlib import Path
from textwrap import shorten

from bs4 import BeautifulSoup, Tag

from .statements import find_statements, link_mentions, part_of

PREVIEW = "_static/preview.png"
NEXT_PICTURE = "¶"
NOT_PROSE = ".cell, .explorer, .headerlink, .get-the-notebook, .do-the-sheet, .toctree-wrapper, pre"


def finish(site: Path, url: str | None) -> None:
    """Rewrite every page of a site that Sphinx has built."""
    paths = sorted(p for p in site.rglob("*.html") if "_static" not in p.parts)
    pages = {p.relative_to(site).as_posix(): _read(p) for p in paths}
    texts = {name: _sections(soup) for name, soup in pages.items() if soup.article}
    statements = find_statements({n: s for n, s in pages.items() if n.startswith("notebooks/")})
    for name, soup in pages.items():
        if soup.article:
            top = f"{url}/" if url else "../" * name.count("/")
            _describe(soup, top + PREVIEW)
            _add_captions(soup)
            _set_symbols_aside(soup)
            link_mentions(name, soup, statements)
        if name == "search.html":
            for script in ("search-text.js", "snippets.js"):
                part_of(soup, "body").append(soup.new_tag("script", src=f"_static/{script}"))
        _mend_names(soup)
        (site / name).write_text(str(soup), "utf-8")
    # A script, because a page that is opened from disk may not fetch the other pages.
    text = json.dumps(texts, ensure_ascii=False)
    (site / "_static/search-text.js").write_text(f"const SEARCH_TEXT = {text};\n", "utf-8")


def _read(path: Path) -> BeautifulSoup:
    return BeautifulSoup(path.read_text("utf-8"), "html.parser")


def _describe(soup: BeautifulSoup, preview: str) -> None:
    """What a search engine or a chat shows of a link: the title, the opening words, a picture."""
    opening = soup.select_one("article p:not(.get-the-notebook, .do-the-sheet)")
    words = shorten(_plain(opening), 200, placeholder=" …") if opening else ""
    tags = [
        ("name", "description", words),
        ("name", "twitter:card", "summary_large_image"),
        ("property", "og:title", part_of(soup, "title").get_text()),
        ("property", "og:description", words),
        ("property", "og:image", preview),
    ]
    for key, name, content in tags:
        part_of(soup, "head").append(soup.new_tag("meta", attrs={key: name, "content": content}))


def _add_captions(soup: BeautifulSoup) -> None:
    """A picture's description says what to see in it, so it serves as its caption too."""
    for number, picture in enumerate(soup.select(".cell_output > img"), 1):
        earlier = len(picture.find_previous_siblings("figure"))
        picture["alt"] = str(picture["alt"]).split(NEXT_PICTURE)[earlier]
        figure = picture.wrap(soup.new_tag("div", attrs={"class": "plot-box"}))
        label = soup.new_tag("b", string=f"Figure {number}. ")
        caption = soup.new_tag("figcaption")
        caption.extend([label, str(picture["alt"])])
        figure.wrap(soup.new_tag("figure")).append(caption)


def _set_symbols_aside(soup: BeautifulSoup) -> None:
    for table in soup.select("article table"):
        if [cell.get_text() for cell in table.select("th")] == ["Symbol", "Is"]:
            table.find_parents("div")[0]["class"] = "symbols"


def _mend_names(soup: BeautifulSoup) -> None:
    """For a screen reader, a control is named by the words that it shows, and has some."""
    for keys in soup.select("button[aria-label] .search-button__kbd-shortcut"):
        keys.decompose()
    for fold in soup.select("details.hide > summary"):
        del fold["aria-label"]
    for fold in soup.select(".bd-docs-nav summary"):
        fold["aria-label"] = "Show the pages under it"


def _sections(soup: BeautifulSoup) -> dict[str, str]:
    """The prose of each section, by its id."""
    article = copy.copy(part_of(soup, "article"))
    for part in article.select(f"{NOT_PROSE}, h1, h2, h3"):
        part.extract()
    sections = [section.extract() for section in reversed(article.select("section[id]"))]
    return {str(section["id"]): _plain(section) for section in reversed(sections)}


def _plain(tag: Tag) -> str:
    """Text, with formulas made roughly readable. Many commands of TeX are HTML entities too."""
    text = re.sub(r"\\([A-Za-z]+)", lambda m: _symbol(m[1]), tag.get_text())
    return " ".join(re.sub(r"\\.|[{}]", "", text).split())


def _symbol(command: str) -> str:
    names = {"min": "min", "max": "max", "ln": "ln", "log": "log", "Pr": "Pr", "cdot": "·"}
    if command in names:
        return names[command]
    return html5.get(f"{command};", "")
