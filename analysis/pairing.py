"""Matching the systems' replications by their labels."""

from typing import NamedTuple

import numpy as np

from .._runtime.arguments import argument
from .._runtime.checks import InputError
from ..estimators.core.inputs import Floats
from .reading.hints import listed
from .structure.column_table import label_text

_MIN_SHARED = 0.75
"""Below this proportion of the largest sample, pairing is likely to lose more than it gains."""


class LabelledSample(NamedTuple):
    values: Floats
    labels: np.ndarray
    labelled: bool
    """False if the labels are only the positions of the rows."""


class Pairing(NamedTuple):
    positions: list[np.ndarray] | None
    """In each sample, those of the shared replications; None if the samples are independent."""
    reason: str
    remarks: tuple[str, ...] = ()


def pair(samples: dict[str, LabelledSample], paired: bool | None) -> Pairing:
    if paired is False:
        return Pairing(None, "as asked")
    places = [_places(sample) for sample in samples.values()]
    sizes = [len(sample.values) for sample in samples.values()]
    shared = [label for label in places[0] if all(label in others for others in places[1:])]
    repeated = any(len(own) < size for own, size in zip(places, sizes, strict=True))
    labelled = all(sample.labelled for sample in samples.values())
    # Rows without labels are the same replications only if they end at the same row.
    comparable = labelled or len({label_text(s.labels[-1]) for s in samples.values()}) == 1
    usable = comparable and not repeated and len(shared) >= 2
    if not paired and not (usable and len(shared) >= _MIN_SHARED * max(sizes)):
        return Pairing(None, "the systems have different replications")
    if not usable:
        return _by_position(sizes)
    remarks = []
    common = set(shared)
    for name, own in zip(samples, places, strict=True):
        if left_out := [label for label in own if label not in common]:
            what = listed("replication" if labelled else "position", left_out)
            remarks.append(
                f"{name}: left out {what}, which not every system has; "
                f"{argument('paired', False, flag='--independent')} uses all"
            )
    positions = [np.array([own[label] for label in shared]) for own in places]
    reason = f"the systems share {len(shared):,} replications"
    if not remarks:
        reason = "the systems have the same replications"
    return Pairing(positions, "as asked" if paired else reason, tuple(remarks))


def _places(sample: LabelledSample) -> dict[str, int]:
    return {label_text(label): place for place, label in enumerate(sample.labels.tolist())}


def _by_position(sizes: list[int]) -> Pairing:
    if np.ptp(sizes):
        raise InputError(f"paired samples must be equally long, not {', '.join(map(str, sizes))}")
    remark = "the replications' labels do not match, so they were paired in order"
    return Pairing([np.arange(size) for size in sizes], "as asked", (remark,))
