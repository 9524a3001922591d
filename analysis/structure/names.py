"""Patterns for the usual names of columns, in several languages."""

import difflib
import re
import unicodedata
from functools import lru_cache

from ..._runtime.checks import InputError

MAX_SUGGESTIONS = 30  # a wide table's names would swamp the message
_NUMBER = r"( ?(id|no|nr|num|number|index|idx|nummer|numero))?"
RUN = re.compile(
    r"((random|rng|sim|simulation|model|n|num) )?(run|rep|repl|replication|replicate|replica|"
    r"repetition|seed|trial|chain|walker|lauf|durchlauf|wiederholung|replikation|kette|replique|"
    rf"chaine|corrida|replicacion|repeticion|cadena|replicatie|replicazione|replicacao){_NUMBER}"
)
SYSTEM = re.compile(
    r"(scenario|system|alternative|design|policy|config|configuration|treatment|variant|strategy|"
    rf"szenario|variante|escenario|cenario)({_NUMBER}| name)"
)
LABEL = re.compile(
    r"(.* )?(node|station|resource|priority|prio|class|type|category|group|module|stage|site|"
    r"knoten|ressource|prioritat|klasse|"
    rf"nodo|estacion|recurso|prioridad|priorite)({_NUMBER}| name)|"
    r"(server|queue|machine) (id|no|nr|name)"
)
MEASURE = re.compile(r"(variable|measure|metric|statistic|response|output|kpi|name|key)( name)?")
VALUE = re.compile("value|result")
UNNAMED = re.compile(r"(unnamed|column|x)?( ?\d+)?")
IDENTIFIER = re.compile(r"(.* )?id( number)?|id .*|index|idx|row|name|unnamed( \d+)?|")
ENTITY = re.compile(
    rf"(customer|patient|job|entity|order|call|packet|item|part|kunde|client|cliente){_NUMBER}|"
    r"id( number)?"
)
CLOCK = re.compile(
    r"(sim |simulation |event |env )?(t|time|simtime|now|step|timestep|tick|ticks|clock|iteration|"
    r"iter|draw|cycle|period|day|hour|week|month|year|"
    r"time ?stamp|zeit|temps|tiempo|tempo|tijd|schritt)"
    r"( (s|sec|ms|ps|ns|fs|min|h))?"
)
CLOCK_WORD = re.compile(r"\b(time|timestamp|clock|date|step|arrival|departure|start|end)\b")
DURATION = re.compile(
    r"\b(wait|waited|waiting time|delay|sojourn|duration|latency|time|lateness|tardiness|"
    r"on arrival|at arrival)\b|wartezeit|dauer|attente|espera"
)
STATE = re.compile(
    r"queue|\b(qlen|level|inventory|stock|busy|wip|occupancy|occupied|state|in system|in use|"
    r"backlog|buffer|utili[sz]ation|workload)\b|schlange|bestand"
)


@lru_cache(maxsize=4096)
def words(name: str) -> str:
    """Remove case, accents and punctuation: `runID` and `[Run id]` both become "run id"."""
    plain = "".join(c for c in unicodedata.normalize("NFD", name) if not unicodedata.combining(c))
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", plain)
    return " ".join(re.findall(r"[^\W_]+", spaced.lower()))


def is_called(name: str, *kinds: re.Pattern[str]) -> bool:
    return any(kind.fullmatch(words(name)) for kind in kinds)


def mentions(name: str, kind: re.Pattern[str]) -> bool:
    return kind.search(words(name)) is not None


def find(name: str, names: list[str], what: str = "column") -> str:
    """Find a name exactly, or else in any letter case and Unicode form."""
    if name in names:
        return name
    alike = [other for other in names if _folded(other) == _folded(str(name))]
    if len(alike) != 1:
        near = alike or difflib.get_close_matches(str(name), names) or names[:MAX_SUGGESTIONS]
        raise InputError(f"there is no {what} {name!r}; try {', '.join(map(repr, near))}")
    return alike[0]


def _folded(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold().strip()
