"""Disassembles a binary's sm_80 kernels for the interpreter in tests/kernels/cuda/interpreter."""

import re
import shutil
import struct
import subprocess
import tempfile
from pathlib import Path
from typing import Any

Json = dict[str, Any]

#: As in listing.hpp.
REGISTERS = {"RZ": 255, "URZ": 255, "SRZ": 255}
REGISTERS |= {f"R{k}": k for k in range(255)} | {f"UR{k}": 256 + k for k in range(63)}
PREDICATES = {"PT": 7, "UPT": 7}
PREDICATES |= {f"P{k}": k for k in range(7)} | {f"UP{k}": 8 + k for k in range(7)}


def tool(name: str) -> str:
    """scripts/test installs the disassemblers from PyPI. A full toolkit has them too."""
    installed = Path(__file__).parents[2].glob(f".venv/lib/*/site-packages/nvidia/*/bin/{name}")
    found = next(map(str, installed), None) or shutil.which(name)
    if found is None:
        raise SystemExit(f"{name} is missing: run scripts/test, or pip install nvidia-cuda-{name}")
    return found


def place(terms: str) -> Json:
    """What stands between square brackets."""
    fields: Json = {}
    for term in terms.split("+"):
        name, _, suffix = term.partition(".")
        if name not in REGISTERS:
            fields["value"] = int(name, 16)
        elif "index" in fields:
            fields["uniform"] = REGISTERS[name]
        else:
            scale = int(suffix[1:]) if suffix.startswith("X") else 1
            fields |= {"index": REGISTERS[name], "scale": scale}
    return fields


def operand(text: str, labels: dict[str, int]) -> Json:
    if label := re.fullmatch(r"`\((.*)\)", text):
        return {"kind": "number", "value": labels[label[1]]}
    if re.fullmatch(r"-?0x[0-9a-f]+|B\d+", text):
        return {"kind": "number", "value": int(text[1:]) if text[0] == "B" else int(text, 16)}
    if re.fullmatch(r"[-+]?(\d[-+.\de]*|INF|QNAN)", text):
        return {"kind": "number", "real": text.replace("Q", "")}

    name = text.strip("-~!|")
    signs = {"negated": text[0] == "-", "inverted": text[0] in "~!", "absolute": "|" in text}
    if name in REGISTERS:
        return {"kind": "register", "index": REGISTERS[name], **signs}
    if name in PREDICATES:
        return {"kind": "predicate", "index": PREDICATES[name], **signs}
    if constant := re.fullmatch(r"c\[(\w+)\]\[(.*)\]", name):
        return {"kind": "constant", "bank": int(constant[1], 16), **place(constant[2]), **signs}
    if name.startswith("["):
        return {"kind": "address", **place(name[1:-1])}
    return {"kind": "name", "name": name}


def control(text: str, upper_word: str) -> Json:
    """The fields are as Jia, Maggioni, Staiger and Scarpazza found them (arXiv:1804.06826)."""
    bits = int(upper_word, 16) >> 41
    # This one does nothing but wait for the signals that it names.
    named = re.findall(r"(?<=SB)\d|\d(?=[\d,]*})", text) if "DEPBAR" in text else []
    return {
        "stall": bits & 15,
        "written": bits >> 5 & 7,
        "read": bits >> 8 & 7,
        "awaited": bits >> 11 & 63 | sum(1 << int(signal) for signal in set(named)),
    }


def instruction(text: str, labels: dict[str, int]) -> Json:
    words = re.sub(r"\.reuse|\(\*.*\*\)|,", "", text).split()
    guard = words.pop(0)[1:] if words[0].startswith("@") else "PT"
    opcode, *modifiers = words.pop(0).split(".")
    if opcode == "HFMA2" and words[1:3] == ["-RZ", "RZ"]:
        # A way to load a number: two halves, added to nothing.
        bits = struct.pack(">2e", *(float(half.replace("Q", "")) for half in words[3:]))
        opcode, modifiers, words = "MOV", [], [words[0], "0x" + bits.hex()]
    return {
        "text": text,
        "guard": operand(guard, labels),
        # A uniform instruction differs only in its registers.
        "opcode": opcode.removeprefix("U"),
        "modifiers": modifiers,
        "operands": [operand(word, labels) for word in words],
    }


def code(section: str) -> list[Json]:
    labels: dict[str, int] = {}
    lines: list[tuple[str, str]] = []
    line = r"/\*[0-9a-f]{4,}\*/\s+(.*?)\s*;\s*/\* \w+ \*/\s*/\* (\w+) \*/"
    for label, text, upper_word in re.findall(r"^(\S+):$|" + line, section, re.M):
        if label:
            labels[label] = 16 * len(lines)
        else:
            lines.append((text, upper_word))
    return [instruction(text, labels) | {"control": control(text, word)} for text, word in lines]


def parameters(info: str) -> list[Json]:
    record = r"KPARAM_INFO.*?\.word.*?\.short\s+(\w+).*?\.short\s+(\w+).*?\.byte\s+(.*?)\n"
    found = {}
    for ordinal, offset, flags in re.findall(record, info, re.S):
        size = int.from_bytes(bytes(int(byte, 16) for byte in flags.split(",")), "little") >> 18
        found[int(ordinal, 16)] = {"offset": int(offset, 16), "size": size}
    return [found[ordinal] for ordinal in sorted(found)]


def kernels(assembly: str) -> dict[str, Json]:
    sections = dict(part.split(",", 1) for part in re.split(r"\t\.section\t", assembly)[1:])
    found = {}
    for name in [key.removeprefix(".text.") for key in sections if key.startswith(".text.")]:
        constants = sections.get(f".nv.constant2.{name}", "")
        shared = re.findall(r"\.zero\s+(\d+)", sections.get(f".nv.shared.{name}", ""))
        found[name] = {
            "code": code(sections[f".text.{name}"]),
            "parameters": parameters(sections[f".nv.info.{name}"]),
            "constants": [int(byte, 16) for byte in re.findall(r"\b0x\w\w\b", constants)],
            "shared_bytes": sum(map(int, shared)),
            "registers": int(re.findall(r"SHI_REGISTERS=(\d+)", sections[f".text.{name}"])[0]),
        }
    return found


def disassemble(binary: Path) -> dict[str, Json]:
    """By mangled name."""
    found: dict[str, Json] = {}
    with tempfile.TemporaryDirectory() as folder:
        extract = [tool("cuobjdump"), "--extract-elf", "all", str(binary.resolve())]
        subprocess.run(extract, cwd=folder, capture_output=True, check=True)
        for cubin in Path(folder).glob("*.sm_80.cubin"):
            line = [tool("nvdisasm"), "--print-instruction-encoding", str(cubin)]
            found |= kernels(subprocess.check_output(line, text=True))
    return found
