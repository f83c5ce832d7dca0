"""Numbers as text, with only the digits that their error supports; and long lists cut short."""

import math
from collections.abc import Sequence
from decimal import ROUND_CEILING, Context, Decimal

MOST_DIGITS = 15


def supported(value: float, error: float) -> str:
    """The value down to its first uncertain digit, which stands in the place of the error's leading one.

    >>> supported(0.012345678, 3e-6), supported(185635.077, 240.0), supported(3e-9, 2e-6)
    ('0.012346', '1.856e+05', '0')
    """
    if not (math.isfinite(value) and math.isfinite(error)):
        return f"{value:.1g}"
    exact = Decimal(repr(float(value)))
    place = exact.adjusted() - MOST_DIGITS + 1
    if error > 0:
        place = max(place, Decimal(repr(float(error))).adjusted())
    else:
        place = max(place, int(exact.normalize().as_tuple().exponent))
    kept = exact.quantize(Decimal(1).scaleb(place))
    if not kept:
        return "0"
    if place <= 0 and -4 <= kept.adjusted() < 7:
        return f"{kept:f}"
    return f"{kept.scaleb(-kept.adjusted()):f}e{kept.adjusted():+03d}"


def bound(size: float) -> str:
    """An error or a discrepancy in two digits, rounded up so that it stays a bound.

    >>> bound(3.01e-6), bound(0.0)
    ('3.1e-06', '0')
    """
    if not size or not math.isfinite(size):
        return f"{abs(size):g}"
    return f"{float(Context(prec=2, rounding=ROUND_CEILING).create_decimal(f'{abs(size):.12g}')):.1e}"


def first_few(names: Sequence[str], most: int = 5) -> str:
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if len(names) > most else "")
