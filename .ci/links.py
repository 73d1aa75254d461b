#!/usr/bin/env python3
"""Usage: links.py DOC PACKAGE

Checks each link and image in the pages that rustdoc has written to DOC for the package that is unpacked in PACKAGE.
"""

import functools
import re
import sys
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote, urlsplit

doc, package = (Path(argument).resolve() for argument in sys.argv[1:])


class Page(HTMLParser):
    """The anchors of a page, and the links in its text, as opposed to rustdoc's navigation."""

    def __init__(self, path):
        super().__init__()
        self.anchors, self.links, self.depth = set(), [], 0
        self.feed(path.read_text())

    def handle_starttag(self, tag, attributes):
        attributes = dict(attributes)
        self.anchors.add(attributes.get("id"))
        if tag == "div" and (self.depth or "docblock" in attributes.get("class", "").split()):
            self.depth += 1
        link = attributes.get("href") or attributes.get("src")
        if self.depth and link:
            self.links.append(link)

    def handle_endtag(self, tag):
        if tag == "div" and self.depth:
            self.depth -= 1


read = functools.cache(Page)


def works(path, link):
    if in_source := re.fullmatch(r"https://docs\.rs/crate/bistack/[^/]+/source/(.*)", link):
        return (package / in_source[1]).exists()
    address = urlsplit(link)
    if address.scheme:
        return address.scheme in ("http", "https", "data")
    target = (path.parent / unquote(address.path)).resolve() if address.path else path
    return target.is_file() and (not address.fragment or unquote(address.fragment) in read(target).anchors)


# rustdoc checks links to items, and the other pages have no other kind.
pages = [doc / "bistack/index.html", *doc.glob("bistack/macro.*.html"), *doc.glob("bistack/manual/**/index.html")]
links = [(path, link) for path in pages for link in read(path).links]
faults = [f"{path.relative_to(doc)}: broken link {link}" for path, link in links if not works(path, link)]

for source in package.glob("docs/*.md"):
    path = doc / "bistack/manual" / source.stem.replace("-", "_") / "index.html"
    if not path.is_file() or not any(str(anchor).startswith("section-") for anchor in read(path).anchors):
        faults.append(f"docs/{source.name} is not in the manual")

print(*faults, f"{len(links)} links on {len(pages)} pages, {len(faults)} faults", sep="\n")
sys.exit(1 if faults else 0)
