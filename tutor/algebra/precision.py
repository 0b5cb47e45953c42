"""Set flint's precision for our calculations, and give a host program its own back.

The precision is one setting for the whole process. So the first of our calls to start sets it, and the last to end
puts it back, in whichever threads they run.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from flint import ctx

PRECISION_BITS = 1024


class _Loan:
    """The setting, while it is ours."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._calls = 0
        self._host_bits: int = ctx.prec

    def begin(self) -> None:
        with self._lock:
            # Another value in the middle of our calls was set by another thread of the host.
            if self._calls == 0 or ctx.prec != PRECISION_BITS:
                self._host_bits = ctx.prec
            ctx.prec = PRECISION_BITS
            self._calls += 1

    def end(self) -> None:
        with self._lock:
            self._calls -= 1
            if self._calls == 0 and ctx.prec == PRECISION_BITS:
                ctx.prec = self._host_bits


_loan = _Loan()


@contextmanager
def working_precision() -> Iterator[None]:
    """Calculate with `PRECISION_BITS`, whatever the process has set."""
    _loan.begin()
    try:
        yield
    finally:
        _loan.end()


def raise_precision() -> None:
    """Raise the precision for good, for our own programs, which call the inner modules directly."""
    ctx.prec = max(ctx.prec, PRECISION_BITS)
