"""What rounding takes from a sum or a product (Knuth's and Dekker's identities)."""


def sum_error(a: float, b: float) -> float:
    total = a + b
    part = total - a
    return (a - (total - part)) + (b - part)


def upper_half(a: float) -> float:
    """The leading 26 bits."""
    spread = 134217729.0 * a
    return spread - (spread - a)


def product_error(a: float, b: float) -> float:
    a_high, b_high = upper_half(a), upper_half(b)
    a_low, b_low = a - a_high, b - b_high
    return ((a_high * b_high - a * b) + a_high * b_low + a_low * b_high) + a_low * b_low
