"""Rewrites the manual's pages for Doxygen, which knows neither GitHub's anchors nor relative links.

Each heading gets a label, and each link becomes a reference to one. A link to any other file of the
project, or to a folder, leads to a page that lists the source.
"""

import re
import shutil

FENCED = re.compile(r"(^```.*?^```$)", re.M | re.S)


def label(root, path):
    return "page_" + re.sub(r"\W", "_", str(path.relative_to(root)).removesuffix(".md"))


def anchor(heading):
    """As GitHub makes it."""
    return re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")


class Manual:
    def __init__(self, root):
        self.root = root
        self.readme = root / "README.md"
        self.pages = {path: path.read_text(encoding="utf-8")
                      for path in [self.readme, *sorted(root.glob("docs/*.md"))]}
        self.listings = set()
        self.images = set()
        self.faults = []

    def anchors(self, page):
        return map(anchor, re.findall(r"^##+ (.*)", FENCED.sub("", self.pages[page]), re.M))

    def link(self, page, match):
        is_image, text, address = match.groups()
        if re.match(r"\w+:", address):
            return match[0]
        name, _, section = address.partition("#")
        target = (page.parent / name).resolve() if name else page
        if not target.exists() or (section and target in self.pages and
                                   section not in self.anchors(target)):
            self.faults.append(f"{page.relative_to(self.root)}: the link to {address} leads nowhere")
            return text
        if is_image:
            self.images.add(target)
            return f'<img src="{target.name}" alt="{text}"/>'
        if target not in self.pages:
            self.listings.add(target)
            section = ""
        file = "index" if target == self.readme else label(self.root, target)
        place = f"#{self.section(target, section)}" if section else ""
        return f'<a href="{file}.html{place}">{" ".join(text.split())}</a>'

    def section(self, page, name):
        return f"{label(self.root, page)}_{name.replace('-', '_')}"

    def convert(self, page):
        def heading(match):
            if match[1] == "#":
                name = "mainpage" if page == self.readme else label(self.root, page)
            else:
                name = self.section(page, anchor(match[2]))
            return f"{match[1]} {match[2].replace('`', '')} {{#{name}}}"

        parts = FENCED.split(self.pages[page])
        for at in range(0, len(parts), 2):
            text = re.sub(r"^(#+) (.*)", heading, parts[at], flags=re.M)
            parts[at] = re.sub(r"(!?)\[([^\[\]]+)\]\(([^)\s]+)\)",
                               lambda match: self.link(page, match), text)
        for at in range(1, len(parts), 2):  # Doxygen shows the name of a language it does not know.
            parts[at] = re.sub(r"\A```(?!cpp).*", "```{.unparsed}", parts[at])
        return "".join(parts)

    def listing(self, path):
        files = sorted(each for each in path.rglob("*") if each.is_file()) if path.is_dir() else [path]
        text = f"# {path.relative_to(self.root)} {{#{label(self.root, path)}}}\n"
        for file in files:
            language = "cpp" if file.suffix in (".h", ".cpp") else "{.unparsed}"
            text += f"\n**{file.name}**\n\n```{language}\n{file.read_text(encoding='utf-8')}```\n"
        return text

    def write(self, folder, html):
        """The names of the files put the pages in the order of the README's table."""
        table = self.pages[self.readme].partition("\n## Manual")[2]
        order = sorted(self.pages, key=lambda page: (f"{table}docs/{page.name}").find(f"docs/{page.name}"))
        texts = [self.convert(page) for page in order]
        listings = sorted(self.listings)
        texts.append("# Source listings {#listings}\n\n" +
                     "".join(f"- \\subpage {label(self.root, path)}\n" for path in listings))
        for number, text in enumerate(texts + [self.listing(path) for path in listings]):
            (folder / f"{number:03}.md").write_text(text, encoding="utf-8")
        for image in self.images:
            shutil.copy(image, html)
