"""Types for JSON, and checked access to JSON that came from a file."""

from collections.abc import Mapping, Sequence
from typing import TypeAlias, TypeVar

Json: TypeAlias = "bool | int | float | str | Sequence[Json] | Mapping[str, Json] | None"
JsonObject: TypeAlias = Mapping[str, Json]

_Simple = TypeVar("_Simple", bool, int, str)


class StoredJson:
    """An object from a JSON file that anyone can edit, read one checked entry at a time.

    A missing entry raises KeyError, and an entry of the wrong type raises TypeError.

    >>> stored = StoredJson({"output": {"digits": 5}})
    >>> stored.section("output").get("digits", int)
    5
    """

    def __init__(self, entries: Json) -> None:
        if not isinstance(entries, Mapping):
            raise TypeError(f"{entries!r:.40} stands where an object should be")
        self.entries: JsonObject = entries

    def __getitem__(self, key: str) -> Json:
        return self.entries[key]

    def has(self, key: str) -> bool:
        """Return whether the entry is there and is not null."""
        return self.entries.get(key) is not None

    def section(self, key: str) -> "StoredJson":
        """Return an entry that is itself an object."""
        return StoredJson(self.entries[key])

    def optional_section(self, key: str) -> "StoredJson":
        """Return an entry that is an object, or an empty object if the entry is missing."""
        return self.section(key) if self.has(key) else StoredJson({})

    def get(self, key: str, kind: type[_Simple]) -> _Simple:
        """Return an entry that is text, a whole number, or true or false."""
        value = self.entries[key]
        if not isinstance(value, kind):
            raise TypeError(f"{key} is {value!r:.40}")
        return value

    def optional(self, key: str, kind: type[_Simple]) -> _Simple | None:
        """Return an entry as `get` does, or None if it is missing or null."""
        return self.get(key, kind) if self.has(key) else None

    def number(self, key: str) -> float:
        """Return an entry that is any number."""
        value = self.entries[key]
        if not isinstance(value, int | float):
            raise TypeError(f"{key} is {value!r:.40}")
        return value

    def items(self, key: str) -> Sequence[Json]:
        """Return an entry that is a list."""
        value = self.entries[key]
        if not isinstance(value, list | tuple):
            raise TypeError(f"{key} is {value!r:.40}")
        return value

    def list_of(self, key: str, kind: type[_Simple]) -> list[_Simple]:
        """Return an entry that is a list of text or of whole numbers."""
        checked = []
        for item in self.items(key):
            if not isinstance(item, kind):
                raise TypeError(f"{key} holds {item!r:.40}")
            checked.append(item)
        return checked
