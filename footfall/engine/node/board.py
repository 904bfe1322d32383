"""How a node tells the user of a cause. A kernel cannot log, so it writes a row on its board."""

import numpy as np

from footfall.engine.node.kernels import kernel
from footfall.engine.streams import Rows

TOLD_AT, CAUSE, IS_ACTIVE, FIRST, SECOND, WORD, REMEDY = range(7)
BOARD_ROWS = 1024
RENEW_S = 1.0  # a cause that is told again and again is written this often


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
