"""The manual's commands and code run, its links lead somewhere, and its reference is up to date."""

import contextlib
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def smaller(text):
    return re.sub(r"\b1e[45]\b", "200", text)


def test_the_commands_of_the_readme(shell):
    (shell.folder / "examples").symlink_to(ROOT / "examples")
    text = (ROOT / "README.md").read_text()
    lines = re.findall(r"^    scripts/run (.*)|`scripts/run (\w+ [^`]*)`", text, re.MULTILINE)
    assert len(lines) >= 3
    for line in map("".join, lines):
        brief = " --disks 200 --warmup 10 --sweeps 100" if line.startswith("run") else ""
        shell.run(line + brief)
    assert (shell.folder / "out/figures/index.html").exists()


@pytest.mark.parametrize("page", ["tutorial", "time", "python"])
def test_the_blocks_of_a_page_run_in_order(shell, page):
    text = (ROOT / f"docs/{page}.md").read_text()
    blocks = re.findall(r"^```(sh|toml|python)\n(.*?)^```", text, re.MULTILINE | re.DOTALL)
    assert len(blocks) >= 2
    names = {}
    for language, block in blocks:
        if language == "toml":
            (shell.folder / block.split()[1]).write_text(smaller(block))
        elif language == "sh":
            for line in block.splitlines():
                shell.run(smaller(line).removeprefix("activedisks "))
        elif "import freud" not in block:
            with contextlib.ExitStack() as restore:
                restore.callback(os.chdir, Path.cwd())
                os.chdir(shell.folder)
                exec(smaller(block), names)


def test_the_reference_is_what_the_code_gives(shell):
    script = ROOT / "scripts/lib/reference.py"
    subprocess.run([sys.executable, script, shell.command, shell.folder], check=True)
    for name in ("options.md", "api.md"):
        written, stored = (folder / name for folder in (shell.folder, ROOT / "docs"))
        assert written.read_text() == stored.read_text(), "run scripts/reference"


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_every_link_leads_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#\s]*)#?([^)\s]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors_of(target), f"{path}#{anchor}"


def test_the_citation_names_this_version(shell):
    version = shell.run("--version").stdout.split()[1].strip(",")
    assert f"\nversion: {version}\n" in (ROOT / "CITATION.cff").read_text()
