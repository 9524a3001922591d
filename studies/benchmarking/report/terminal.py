"""What a benchmark prints: the verdict on each plug-in, a short table, and the warnings."""

import textwrap

from ...._runtime.terminal import terminal
from ..scoring.result_tables import ResultTables
from .featuring import leading_plugins, plugins_of
from .leaderboard import terminal_table
from .verdicts import Verdicts, cautions
from .wording import notices

_LINE_WIDTH = 100


def for_terminal(result: ResultTables) -> list[str]:
    """Return the paragraphs for one level. Some may be empty."""
    verdicts, shown = Verdicts(result, terminal=True), leading_plugins(result)
    opening = [" ".join(verdicts.on(name)) for name in shown]
    if others := len(plugins_of(result)) - len(shown):
        opening.append(f"The report has a verdict on {others} more of your methods.")
    opening += cautions(result)
    paragraphs = [_wrapped(terminal(text)) for text in opening]
    # Each notice stays on one line, so that the names in it can be copied and searched for.
    return [*paragraphs, terminal_table(result).plain().rstrip(), "\n".join(notices(result))]


def _wrapped(text: str) -> str:
    return textwrap.fill(text, _LINE_WIDTH, break_long_words=False, break_on_hyphens=False)
