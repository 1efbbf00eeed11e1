"""Usage: build.py OUTPUT

Builds the manual and the reference in OUTPUT/html, and fails if they are broken.
"""

import html
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from pages import Manual
from public_headers import Library

ROOT = Path(__file__).resolve().parents[2]

# Members that a type's page must list, most of them inherited, and with `-` those that it must not.
EXPECTED = {
    "vector": "size begin operator[] fold push_back",
    "vector_builder": "size begin fold freeze",
    "map": "size begin get keys set merge -lower_bound",
    "map_builder": "size begin try_emplace freeze",
    "set": "size contains insert -keys -rank",
    "sorted_map": "size lower_bound rank slice -hash_function",
    "sorted_set_builder": "size nth insert -try_emplace",
    "table": "size get insert",
    "digraph": "successors add_edge -topological_order",
    "dag": "size successors add_edge topological_order as_digraph",
    "dag_builder": "successors add_edge freeze",
    "graph::node": "value out_edges",
    "ref": "edit use_count operator->",
    "frozen": "get use_count",
    "frozen_error": "",
}


def missing_members(site):
    for name, members in EXPECTED.items():
        page = site / f"classfirn_1_1{name.replace('_', '__').replace('::', '_1_1')}.html"
        if not page.exists():
            yield f"firn::{name} has no page"
            continue
        rows = re.findall(r'class="mem(?:Templ)?ItemRight"[^>]*><a [^>]*>(.*?)</a>',
                          page.read_text(encoding="utf-8"))
        listed = set(map(html.unescape, rows))
        for member in members.split():
            if member.startswith("-") == (member.removeprefix("-") in listed):
                verb = "lists" if member.startswith("-") else "lacks"
                yield f"the page of firn::{name} {verb} {member.removeprefix('-')}"


def broken_links(site):
    texts = {page.name: page.read_text(encoding="utf-8") for page in site.glob("*.html")}
    for name, text in texts.items():
        if "detail" in name:
            yield f"{name} documents firn::detail"
        for file, place in set(re.findall(r'(?:href|src)="([^":#]*)#?([^":]*)"', text)):
            if not (site / file).exists() or (place and f'="{place}"' not in texts[file or name]):
                yield f"{name}: the link to {file}#{place} leads nowhere"


def main(output):
    site, headers, pages = output / "html", output / "input/firn", output / "input/pages"
    for folder in (site, headers, pages):
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir(parents=True)
    Library(ROOT).write(headers)
    manual = Manual(ROOT)
    manual.write(pages, site)

    version = re.search(r"^\s*VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text(), re.M)[1]
    settings = {"FIRN_VERSION": version, "FIRN_REFERENCE": str(ROOT / "docs/reference")}
    subprocess.run(["doxygen", ROOT / "docs/reference/Doxyfile"], cwd=output, check=True,
                   env=os.environ | settings)

    faults = [*manual.faults, *(output / "warnings.txt").read_text().splitlines(),
              *missing_members(site), *broken_links(site)]
    for fault in faults:
        print(f"docs: {fault}", file=sys.stderr)
    if faults:
        sys.exit(1)
    print(site / "index.html")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]).resolve())
