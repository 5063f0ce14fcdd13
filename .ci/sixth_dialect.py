"""Follows docs/adding-a-dialect.md in a copy of the crate, and checks what its commands print.

A `lalrpop`, `rust` or `diff` block belongs to the last path named before it. In a `shell-session`
block, each `$` line is run and must print the lines below it.
"""

import os
import re
import shutil
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PAGE = ROOT / "docs" / "adding-a-dialect.md"
CRATE = ["Cargo.toml", "Cargo.lock", "build.rs", "grammars", "src", "tests"]


@dataclass
class Block:
    language: str
    code: str
    prose_before: str

    def path(self) -> str:
        paths: list[str] = re.findall(r"`([\w/]+\.(?:rs|lalrpop))`", self.prose_before)
        if not paths:
            sys.exit(f"{PAGE}: no file is named before a `{self.language}` block")
        return paths[-1]


def read_blocks(page: str) -> Iterator[Block]:
    end = 0
    for match in re.finditer(r"^```(\S*)\n(.*?)^```$", page, re.MULTILINE | re.DOTALL):
        yield Block(match[1], match[2], page[end : match.start()])
        end = match.end()


def copy_crate(crate: Path) -> None:
    if crate.exists():
        shutil.rmtree(crate)
    crate.mkdir(parents=True)
    for name in CRATE:
        if (ROOT / name).is_dir():
            shutil.copytree(ROOT / name, crate / name)
        else:
            shutil.copy2(ROOT / name, crate / name)


def apply_diff(file: Path, diff: str) -> None:
    text = file.read_text(encoding="utf-8")
    for hunk in diff.split("@@\n"):
        lines = hunk.splitlines(keepends=True)
        old = "".join(line[1:] for line in lines if not line.startswith("+"))
        new = "".join(line[1:] for line in lines if not line.startswith("-"))
        if text.count(old) != 1:
            sys.exit(f"{PAGE}: {file} must hold this exactly once:\n{old}")
        text = text.replace(old, new)
    file.write_text(text, encoding="utf-8")


def write_code(crate: Path, block: Block) -> None:
    file = crate / block.path()
    if block.language == "diff":
        apply_diff(file, block.code)
    else:
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(block.code, encoding="utf-8")


def build(crate: Path, target: Path) -> Path:
    """Installs the binary inside the copy, and returns its folder."""
    command = [os.environ.get("CARGO", "cargo"), "install", "--locked", "--debug"]
    command += ["--path", str(crate), "--root", str(crate), "--target-dir", str(target)]
    subprocess.run(command, check=True)
    return crate / "bin"


def run_session(session: str, binaries: Path) -> list[bool]:
    """Whether each command printed what the page shows."""
    environment = os.environ | {"PATH": f"{binaries}{os.pathsep}{os.environ['PATH']}"}
    results = []
    for entry in re.split(r"^\$ ", session, flags=re.MULTILINE)[1:]:
        command, _, expected = entry.partition("\n")
        printed = subprocess.run(
            ["sh", "-c", command],
            cwd=binaries,
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            check=False,
        ).stdout
        if printed != expected:
            print(f"$ {command}\nthe page shows:\n{expected}but it printed:\n{printed}")
        results.append(printed == expected)
    return results


def main() -> None:
    target = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")).resolve()
    crate = target / "sixth-dialect"
    blocks = list(read_blocks(PAGE.read_text(encoding="utf-8")))
    copy_crate(crate)
    for block in blocks:
        if block.language in ("lalrpop", "rust", "diff"):
            write_code(crate, block)
    binaries = build(crate, target)
    results = []
    for block in blocks:
        if block.language == "shell-session":
            results += run_session(block.code, binaries)
    print(f"{sum(results)} of {len(results)} commands print what the page shows")
    if not results or not all(results):
        sys.exit(1)


if __name__ == "__main__":
    main()
