"""The numbers that the papers print, model-transcribed from scans."""

import csv
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

from .keys import Key


class Printed(NamedTuple):
    text: str
    """As printed; empty where the scan is illegible."""
    plus_minus: float | None
    replications: int | None
    note: str

    @property
    def value(self) -> float:
        return float(self.text)

    @property
    def decimals(self) -> int:
        return -int(Decimal(self.text).as_tuple().exponent)

    @property
    def rounding(self) -> float:
        """Half a unit of the last digit that counts."""
        if "three significant digits" in self.note:
            return 0.5 * 10.0 ** (Decimal(self.text).adjusted() - 2)
        return 0.5 * 10.0**-self.decimals if "." in self.text else 0.0


def read_published(paper: str) -> dict[Key, Printed]:
    file = Path(__file__).with_name(paper.replace("-", "_")) / "published.csv"
    if not file.exists():
        return {}
    with file.open(encoding="utf-8", newline="") as rows:
        return {
            Key(row["table"], row["cell"], row["statistic"]): Printed(
                row["published"],
                float(row["plus_minus"]) if row["plus_minus"] else None,
                int(row["replications"]) if row["replications"] else None,
                row["note"],
            )
            for row in csv.DictReader(rows)
        }
