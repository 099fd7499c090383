import os
import re

import pytest

from tests.manual.pages import PAGES, ROOT, blocks, prose


def anchors(page):
    titles = re.findall(r"^#+ (.*)", prose(page), re.M)
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


def test_links_resolve():
    broken = []
    for page in PAGES:
        for link in re.findall(r"\]\((?!https?:)([^)]+)\)", prose(page)):
            path, _, anchor = link.partition("#")
            target = os.path.relpath((ROOT / page).parent / path, ROOT) if path else page
            if not (ROOT / target).exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page}: {link}")
    assert broken == []


def test_the_files_and_scripts_that_are_named_exist():
    folders = "channels|configs|docs|examples|fec|feclab|hwmodel|kernelkit|scripts|tests"
    missing = []
    for page, text in PAGES.items():
        paths = re.findall(rf"(?<![\w/.-])((?:{folders})/[\w./*-]*[\w*])", text)
        paths += [f"{name.replace('.', '/')}.py" for name in re.findall(r"-m (scripts\S*\w)", text)]
        missing += [f"{page}: {path}" for path in paths if not any(ROOT.glob(path))]
    assert missing == []


def test_the_readme_lists_every_page_and_shows_the_demo():
    listed = set(re.findall(r"^\| \[.*?\]\((docs/.*?)\)", PAGES["README.md"], re.M))
    assert listed == {page for page in PAGES if page.startswith("docs/")}
    assert (ROOT / "configs/demo.yaml").read_text().endswith(blocks("README.md", "yaml")[0])


@pytest.mark.parametrize("pattern", [r"\.\./shared", r"\bissue #?\d", r"\b(TODO|TBD|TABLE)\b"])
def test_the_manual_stands_alone_and_is_complete(pattern):
    assert [page for page, text in PAGES.items() if re.search(pattern, text)] == []
