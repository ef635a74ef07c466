"""Writes the reference of the options and the Python API. It takes the command and a folder."""

import inspect
import os
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from textwrap import dedent, fill
from types import ModuleType
from typing import Any

import activedisks
from activedisks import _core, plot, theory

NOTICE = "`scripts/reference` writes this page from the code, so do not edit it by hand."


def help_of(command: str, *words: str) -> str:
    done = subprocess.run([command, *words, "--help"], capture_output=True, text=True, check=True)
    return "\n".join(line.rstrip() for line in done.stdout.strip().splitlines())


def option_tables() -> Iterator[str]:
    group = ""
    for its_group, key, placeholder, meaning, valid in _core.known_settings():
        if its_group != group:
            group = its_group
            yield f"\n### {group}\n\n| Option | Meaning | Range |\n|---|---|---|"
        flag = f"--{key.replace('_', '-')} {placeholder}".strip().replace("|", r"\|")
        yield f"| `{flag}` | {meaning} | {valid} |"


def options_page(command: str) -> Iterator[str]:
    yield f"# Options\n\n{NOTICE}\n\n## run\n"
    yield fill(
        "Each option is also a key of a run file or a scan file, and a keyword of Python's `run`,"
        " with underscores in place of its hyphens. `--config FILE.toml` names a run file, and"
        " `--quiet` prints only the results and the warnings. [Running](running.md) explains how"
        " to write the values.",
        100,
    )
    yield from option_tables()
    for name in re.findall(r"^  ([a-z]+)  +[A-Z]", help_of(command), re.MULTILINE):
        if name != "run":
            # The layout of Python's own help differs from one version to the next.
            text = plot_options() if name == "plot" else f"```text\n{help_of(command, name)}\n```"
            yield f"\n## {name}\n\n{text}"


def plot_options() -> str:
    rows = [
        f"| `{' '.join([*action.option_strings[-1:], str(action.metavar or '')]).strip()}`"
        f" | {action.help} |"
        for action in plot._parser()._actions
        if action.dest not in ("help", "version")
    ]
    return "\n".join(["| Argument | Meaning |", "|---|---|", *rows])


def signature_of(name: str, function: Any) -> str:
    """As the source has it, since that names the types by their aliases."""
    header = re.search(r"def \w+(\(.*?):\n", dedent(inspect.getsource(function)), re.DOTALL)
    assert header is not None
    rest = re.sub(r"\b(self|cls)\b(,\s*)?", "", header[1], count=1).removesuffix(" -> None")
    return f"```python\n{name}{rest}\n```"


def fields_of(cls: type) -> Iterator[str]:
    """With the `#:` comment that stands above each."""
    pattern = r"((?:^    #: .*\n)*)^    ([a-z]\w*): ([^=\n]+)"
    for comment, name, kind in re.findall(pattern, inspect.getsource(cls), re.MULTILINE):
        text = " ".join(line.strip()[3:] for line in comment.splitlines())
        yield f"- `{name}: {kind.strip()}`. {text}".rstrip(". ") + "."


def class_entry(name: str, cls: type) -> Iterator[str]:
    if (init := vars(cls).get("__init__")) and os.path.exists(init.__code__.co_filename):
        yield signature_of(name, init)
    yield inspect.cleandoc(cls.__doc__ or "")
    bases = [f"`{base.__name__}`" for base in cls.__bases__ if base.__name__ in activedisks.__all__]
    yield f"It has everything that {bases[0]} has, and these too." if bases else ""
    members = list(fields_of(cls))
    methods = []
    for key, member in vars(cls).items():
        function = getattr(member, "__func__", member)
        if key.startswith("_"):
            continue
        if inspect.isfunction(function):
            methods += [signature_of(f"{name}.{key}", function), inspect.getdoc(function) or ""]
        elif hasattr(member, "fget") or hasattr(member, "func"):
            members.append(f"- `{key}`. {' '.join((member.__doc__ or '').split())}".rstrip())
    yield "\n".join(members)
    yield from methods


def entries_of(module: ModuleType) -> Iterator[str]:
    yield f"## {module.__name__}"
    yield inspect.getdoc(module) or ""
    for name in sorted(module.__all__, key=str.lower):
        thing = getattr(module, name)
        if inspect.isfunction(thing):
            yield from (f"### {name}", signature_of(name, thing), inspect.getdoc(thing) or "")
        elif inspect.isclass(thing):
            yield from (f"### {name}", *class_entry(name, thing))


def api_page() -> str:
    parts = ["# The Python API", f"{NOTICE}\n[Python](python.md) shows how to use the module."]
    parts += [part for module in (activedisks, theory, plot) for part in entries_of(module)]
    return "\n\n".join(filter(None, parts))


if __name__ == "__main__":
    program, folder = sys.argv[1:]
    Path(folder, "options.md").write_text("\n".join(options_page(program)) + "\n", "utf-8")
    Path(folder, "api.md").write_text(api_page() + "\n", "utf-8")
