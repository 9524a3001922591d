"""LAMMPS logs, which hold a table of thermodynamic output for each run amid other messages."""

import re
from dataclasses import dataclass, field, replace

import pandas as pd

from ...._runtime.checks import InputError
from .. import limits
from ..hints import listed
from ..source import Source
from ..text.delimited import read_columns
from ..text.streaming import Text

NAME = "LAMMPS"
_BEFORE_TABLE = b"Per MPI rank memory allocation", b"Memory usage per processor"
_SIGNATURE = re.compile(
    r"^(LAMMPS \(\d|Per MPI rank memory allocation|Memory usage per processor|Loop time of \d)",
    re.MULTILINE,
)
_NUMBER = rb"[-+]?(?:\d[\d.]*+(?:e[-+]?\d*)?|nan|inf)"
_ROW = re.compile(rb"\s*%s(?:\s+%s)*+[-\s]*" % (_NUMBER, _NUMBER), re.IGNORECASE)
_BOOKKEEPING = {"Step", "Time", "Elapsed", "Elaplong", "Dt", "CPU", "T/CPU", "S/CPU", "CPULeft"}


@dataclass
class _Block:
    names: list[str]
    header: int
    lines: list[bytes] = field(default_factory=list)
    messages: list[int] = field(default_factory=list)
    finished: bool = False

    def add(self, number: int, line: bytes) -> None:
        """A message becomes a blank line. The last line may be a row that was cut off."""
        fits = len(line.split()) == len(self.names) or not line.endswith(b"\n")
        if fits and _ROW.fullmatch(line):
            self.lines.append(line)
            return
        self.lines.append(b"\n")
        if line.strip():
            self.messages.append(number)


def recognises(source: Source) -> bool:
    return bool(_SIGNATURE.search(source.opening))


def parse(source: Source) -> pd.DataFrame:
    hints = source.hints
    blocks = [block for block in _blocks(source.utf8()) if any(map(bytes.strip, block.lines))]
    if not blocks:
        raise InputError(
            "it is a LAMMPS log without a table; use thermo_style one or custom, a line for a step"
        )
    names = {name for block in blocks for name in block.names}
    limits.check_shape(sum(len(block.lines) for block in blocks), len(names))
    options = replace(source.options, decimal=".")
    tables = [
        read_columns(Text(b"".join(b.lines), first_line=b.header + 1), b.names, options, hints)
        for b in blocks
    ]
    table = pd.concat(tables)
    if len(tables) > 1:
        numbers = [number for number, part in enumerate(tables, 1) for _ in range(len(part))]
        table.insert(0, "block", numbers, allow_duplicates=False)
        hints.systems = ["block"]
        hints.notes.append(f"The log has {len(tables)} tables, numbered in column 'block'.")
    if messages := [number for block in blocks for number in block.messages]:
        hints.notes.append(f"Left out as messages amid the data: {listed('line', messages)}.")
    if unfinished := [block.header for block in blocks if not block.finished]:
        hints.warnings.append(f"the run that begins at line {unfinished[0]} did not finish")
    hints.rows = "series"
    hints.weight = "rows"
    hints.clock = next((name for name in ("Step", "Time") if name in table), None)
    hints.settings = sorted(names & _BOOKKEEPING - {hints.clock})
    return table


def _blocks(data: bytes) -> list[_Block]:
    blocks: list[_Block] = []
    current = None
    header_is_due = False
    for number, line in enumerate(data.splitlines(keepends=True), 1):
        words = line.split()
        if line.startswith(_BEFORE_TABLE):
            current = None
            header_is_due = True
        elif line.startswith(b"Loop time of"):
            if current is not None:
                current.finished = True
            current = None
            header_is_due = False
        elif _is_header(words, header_is_due):
            current = _Block([word.decode() for word in words], number)
            blocks.append(current)
            header_is_due = False
        elif current is not None:
            current.add(number, line)
    return blocks


def _is_header(words: list[bytes], is_due: bool) -> bool:
    """Whether a line is a header. After `run ... pre no`, its only sign is the first word, Step."""
    if not words or not (is_due or words[0] == b"Step") or b"block" in words:
        return False
    return all(re.fullmatch(rb"[A-Za-z][^\s:=]*", word) for word in words)
