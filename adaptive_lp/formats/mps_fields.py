"""The fields of one line of an MPS file."""

import math

from adaptive_lp.formats.source import quoted

# No double needs so many characters.
LONGEST_DOUBLE = 26
NAN = math.nan


class BadLine(Exception):
    """What is wrong with the current line. The reader adds the file's name and the line number."""


def miscount(section: str, wanted: str, fields: list[str]) -> BadLine:
    return BadLine(f"a line of {section} holds {wanted}, but this is {quoted(' '.join(fields))}")


def number(text: str) -> float:
    """A number, perhaps infinite, perhaps with Fortran's exponent letter D."""
    value = _short_decimal(text)
    if value == value:
        return value
    try:
        value = float(text)
    except ValueError:
        value = _unusual_number(text)
    if value != value or "_" in text:
        raise BadLine(f"{quoted(text)} is not a number")
    return value


def _short_decimal(text: str) -> float:
    """The usual kind of number, such as -12.5, and NaN for any other.

    Up to 15 digits and their power of ten are exact in a double, so one division rounds correctly.
    """
    digits, scale, sign = 0.0, 1.0, 1.0
    count, after_point = 0, False
    for character in text:
        if "0" <= character <= "9" and count < 15:
            digits = 10.0 * digits + (ord(character) - 48)
            count += 1
            if after_point:
                scale *= 10.0
        elif character == "." and not after_point:
            after_point = True
        elif character == "-" and count == 0 and not after_point and sign > 0.0:
            sign = -1.0
        else:
            return NAN
    return sign * digits / scale if count else NAN


def _unusual_number(text: str) -> float:
    try:
        return float(text.upper().replace("D", "E").replace("−", "-"))
    except ValueError:
        advice = "; write a decimal point, and no commas" if "," in text else ""
        raise BadLine(f"{quoted(text)} is not a number{advice}") from None


def fixed_fields(line: str) -> list[str]:
    """The fields that start in columns 2, 5, 15, 25, 40 and 50, without the blank ones.

    Numbers may spill into the gaps beside them. Columns 73 on held a punched card's serial number.
    """
    line = line[:72]
    for comment in (14, 39):
        if line[comment : comment + 1] == "$":
            line = line[:comment]
    if "\t" in line or (line[:1] + line[3:4] + line[12:14] + line[22:23] + line[38:39]).strip():
        raise BadLine("the fields do not start in the columns of fixed MPS: 2, 5, 15, 25, 40, 50")
    parts = (line[1:3], line[4:12], line[14:22], line[23:38], line[39:47], line[47:])
    return [part.strip() for part in parts if part.strip()]
