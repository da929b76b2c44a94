"""Wording that messages and the report share."""

COMPILING = "Compiling the models for this machine. It takes about a minute, only once."


def counted(amount: int, noun: str) -> str:
    """Such as "1 gap" or "1,200 values"."""
    return f"{amount:,} {noun}{'' if amount == 1 else 's'}"
