"""The annotation of a field that converts what it is given."""

from typing import TYPE_CHECKING, Generic, TypeVar

Given = TypeVar("Given")
Stored = TypeVar("Stored")

if TYPE_CHECKING:

    class Converted(Generic[Given, Stored]):
        """Tells type checkers that a field is passed as one type and read back as another."""

        def __get__(self, record: object, owner: object) -> Stored: ...
        def __set__(self, record: object, value: Given) -> None: ...

else:

    class Converted:
        def __class_getitem__(cls, types):
            return types[1]
