"""Carries a value past Prefect unread."""

from typing import Generic, TypeVar

_Value = TypeVar("_Value")


class Sealed(Generic[_Value]):
    """A value that Prefect neither searches for futures nor writes into a run's record.

    Searching a thousand series is slow, and a job holds a secret. With slots and no iteration,
    Prefect's encoder finds nothing in it, and records only the name of this type.
    """

    __slots__ = ("value",)

    def __init__(self, value: _Value) -> None:
        self.value = value

    def take(self) -> _Value:
        """The value, which is then let go of here, however long Prefect keeps the wrapper."""
        value = self.value
        del self.value
        return value


class Resident(Sealed[_Value]):
    """A flow's argument, which stays in this process.

    Prefect sends a flow's arguments to Dask along with each task. This one arrives empty.
    """

    __slots__ = ()

    def __reduce__(self) -> tuple[type["Resident[None]"], tuple[None]]:
        return Resident, (None,)
