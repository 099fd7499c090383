"""The manual's pages, and their code blocks."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[2]
PAGES = {
    path.relative_to(ROOT).as_posix(): path.read_text(encoding="utf-8")
    for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), *ROOT.glob("results/*.md")]
}
_FENCE = re.compile(r"^ *```(\w*)\n(.*?)^ *```$", re.M | re.S)


def blocks(page, *languages):
    return [code for language, code in _FENCE.findall(PAGES[page]) if language in languages]


def prose(page):
    return _FENCE.sub("", PAGES[page])


def pages_with(*languages):
    return [page for page in PAGES if blocks(page, *languages)]
