"""Reading the built pages without a browser."""

import functools
from html.parser import HTMLParser
from urllib.parse import unquote, urlsplit

from bs4 import BeautifulSoup


def pages(site):
    return sorted(path for path in site.rglob("*.html") if "_static" not in path.parts)


def article(path):
    return BeautifulSoup(path.read_text(encoding="utf-8"), "html.parser").select_one("article")


def rows(element):
    return [[text(cell) for cell in row.select("td")] for row in element.select("tbody tr")]


def text(element):
    """With the typographer's quotation marks undone."""
    return " ".join(element.get_text().split()).translate(str.maketrans("‘’“”", "''\"\""))


def broken_links(site):
    """Links to no file or anchor of the book, and anything that a page would load from outside."""
    scan = functools.cache(_Addresses)
    return [
        f"{page.relative_to(site)}: {address}"
        for page in pages(site)
        for tag, address in scan(page).addresses
        if not _leads_somewhere(site, page, tag, urlsplit(address), scan)
    ]


def _leads_somewhere(site, page, tag, address, scan):
    if address.scheme or address.netloc:
        return tag == "a" and address.scheme in ("https", "http", "mailto")
    target = (page.parent / unquote(address.path)).resolve() if address.path else page
    if not (target.is_relative_to(site) and target.is_file()):
        return False
    return not address.fragment or unquote(address.fragment) in scan(target).anchors


class _Addresses(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.addresses, self.anchors = [], set()
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attrs):
        self.addresses += [(tag, value) for name, value in attrs if name in ("href", "src")]
        self.anchors |= {value for name, value in attrs if name == "id"}
