"""Wording that messages and the report share."""


def counted(amount: int, noun: str) -> str:
    """Such as "1 gap" or "1,200 values"."""
    return f"{amount:,} {noun}{'' if amount == 1 else 's'}"
