"""The manual's links and the sources' citations of it lead somewhere, and its index lists every page."""
import re

import pytest

from harness import ROOT

INDEX = "docs/README.md"
SOURCE_FOLDERS = [".ci", "cmake", "examples", "framework", "plugins", "sdk", "tests"]
CODE_BLOCK = re.compile(r"^```.*?^```", re.S | re.M)
LINK = re.compile(r'\]\(([^)#: ]*)(?:#([^) ]+))?(?: "[^"]*")?\)')
CITATION = re.compile(r"\b(docs/\w+\.md)(?:#([\w-]+))?")


def prose_of(page):
    """Without the blocks of code, whose comments look like headings."""
    return CODE_BLOCK.sub("", page.read_text())


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", prose_of(page), re.M)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def leads_somewhere(target, anchor):
    return target.exists() and (not anchor or anchor in anchors_of(target))


def broken_links(root):
    return [
        (page.name, target, anchor)
        for page in [root / "README.md", *root.glob("docs/*.md")]
        for target, anchor in LINK.findall(prose_of(page))
        if not leads_somewhere(page.parent / target if target else page, anchor)
    ]


def broken_citations(root):
    files = [*root.iterdir(), *(path for folder in SOURCE_FOLDERS for path in (root / folder).rglob("*"))]
    return [
        (file.name, target, anchor)
        for file in files
        if file.is_file() and not file.name.startswith("test_docs_links")  # which cites missing pages on purpose
        for target, anchor in CITATION.findall(file.read_text(errors="replace"))
        if not leads_somewhere(root / target, anchor)
    ]


def unlisted_pages(root):
    listed = {target for target, _ in LINK.findall(prose_of(root / INDEX))}
    return [page.name for page in root.glob("docs/*.md") if page != root / INDEX and page.name not in listed]


@pytest.mark.parametrize("faults", [broken_links, broken_citations, unlisted_pages])
def test_the_manual_has_no(faults):
    assert faults(ROOT) == []


def test_the_readme_links_the_index():
    assert (INDEX, "") in LINK.findall(prose_of(ROOT / "README.md"))


def test_each_kind_of_fault_is_found(lab):
    lab.write("README.md", "[sound](docs/a.md#the-step) [gone](docs/gone.md) [comment](docs/a.md#comment)")
    lab.write(INDEX, "[a](a.md)")
    lab.write("docs/a.md", "## The `step`\n```sh\n# comment\n```\n[here](#the-step) [gone](#gone)")
    lab.write("docs/forgotten.md", "")
    lab.write("framework/solver/step.cpp", "// See docs/a.md, and docs/moved.md.")
    assert broken_links(lab.folder) == [
        ("README.md", "docs/gone.md", ""),
        ("README.md", "docs/a.md", "comment"),
        ("a.md", "", "gone"),
    ]
    assert [fault for fault in broken_citations(lab.folder) if fault[0] != "README.md"] == [
        ("step.cpp", "docs/moved.md", "")
    ]
    assert unlisted_pages(lab.folder) == ["forgotten.md"]
