"""How a node tells the user of a cause. A kernel cannot log, so it writes a row on its board."""

import math
from collections import namedtuple
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from footfall.engine.node.kernels import kernel
from footfall.engine.streams import Rows

TOLD_AT, CAUSE, IS_ACTIVE, FIRST, SECOND, WORD, REMEDY = range(7)
BOARD_ROWS = 1024
RENEW_S = 1.0  # a cause that is told again and again is written this often


@dataclass(frozen=True)
class Notice:
    """One sentence for the operator: what was seen, and what to do.

    In `text`, {0} and {1} are the kernel's figures, {word} the one of `words` that it chose, and {input} the topic of
    the sensor behind the node, which then also begins the notice's code. `brief` tells the walker why there is no
    feedback, if this cause stops it. `setting` is the node's parameter that the kernel's `remedy` is a value for.
    With `lasts_s` it clears by itself, that long after it was last told. A mistake fails a file that ends with it.
    """

    text: str
    _: KW_ONLY
    brief: str | None = None
    words: tuple[str, ...] = ()
    setting: str | None = None
    lasts_s: float = math.inf
    is_mistake: bool = False

    def worded(self, first: float, second: float, word: int, topic: str) -> str:
        chosen = self.words[word] if 0 <= word < len(self.words) else ""
        return self.text.format(first, second, word=chosen, input=topic)


def notices(**declared: Notice) -> tuple[Mapping[str, Notice], Any]:
    """A plan's `notices`, and their places: after `NOTICES, Cause = notices(low=...)`, `tell(board, Cause.low, t)`."""
    return declared, namedtuple("Causes", declared)(*range(len(declared)))


def new_board(causes: int) -> Rows:
    """As in an output, the first cell counts the rows. At its end is a row for each cause: when it was last told."""
    board = np.zeros((1 + BOARD_ROWS + causes, REMEDY + 1))
    board[1 + BOARD_ROWS :, TOLD_AT] = np.nan
    return board


@kernel
def tell(
    board: Rows,
    cause: int,
    t: float,
    first: float = np.nan,
    second: float = np.nan,
    word: int = 0,
    remedy: float = np.nan,
) -> None:
    """Raise a notice, or keep it standing. It may be called for every sample."""
    if not 0 <= t - board[1 + BOARD_ROWS + cause, TOLD_AT] < RENEW_S and _write(board, cause, t, True):
        row = board[int(board[0, 0])]
        row[FIRST], row[SECOND], row[WORD], row[REMEDY] = first, second, word, remedy


@kernel
def clear(board: Rows, cause: int, t: float) -> None:
    """Say that a cause has gone. Nothing happens if it was not told."""
    if not np.isnan(board[1 + BOARD_ROWS + cause, TOLD_AT]):
        _write(board, cause, t, False)


@kernel
def tell_while(board: Rows, cause: int, t: float, is_so: bool) -> None:
    if is_so:
        tell(board, cause, t)
    else:
        clear(board, cause, t)


@kernel
def _write(board: Rows, cause: int, t: float, is_active: bool) -> bool:
    count = int(board[0, 0]) + 1
    if count > BOARD_ROWS:  # it is written when it is next told
        return False
    board[0, 0], board[1 + BOARD_ROWS + cause, TOLD_AT] = count, t if is_active else np.nan
    board[count, TOLD_AT], board[count, CAUSE], board[count, IS_ACTIVE] = t, cause, is_active
    return True
