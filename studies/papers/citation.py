"""Where a paper appeared, as far as that is confirmed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Citation:
    names: Sequence[str]
    """The authors in full, each with the family name last."""
    title: str
    source: str = ""
    """The venue and year, in words. Only what is confirmed."""
    remark: str = ""
    """What is inferred or unknown, marked as such."""
    entry_type: str = "misc"
    fields: Mapping[str, str] = field(default_factory=dict)
    """`source` as BibTeX fields."""

    @property
    def authors(self) -> str:
        return " and ".join(name.split()[-1] for name in self.names)

    def __str__(self) -> str:
        confirmed = [" and ".join(self.names), self.title, self.source]
        return f"{'. '.join(filter(None, confirmed))}. {self.remark}".strip()

    def bibtex(self, key: str) -> str:
        fields = {
            "author": " and ".join(self.names),
            "title": f"{{{self.title}}}",
            **self.fields,
            "note": self.remark.removesuffix("."),
        }
        lines = [f"  {name} = {{{value}}}," for name, value in fields.items() if value]
        return "\n".join([f"@{self.entry_type}{{{key},", *lines, "}\n"])
