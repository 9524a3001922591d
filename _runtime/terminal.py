"""Users' text, made safe to print."""

import unicodedata

_DIRECTION_CONTROLS = {"LRE", "RLE", "LRO", "RLO", "PDF", "LRI", "RLI", "FSI", "PDI"}


def terminal(text: str) -> str:
    """Control characters are spelled out, so that they cannot move the cursor."""
    return "".join(
        ascii(sign)[1:-1]
        if unicodedata.category(sign) in ("Cc", "Cs")
        or unicodedata.bidirectional(sign) in _DIRECTION_CONTROLS
        else sign
        for sign in text
    )
