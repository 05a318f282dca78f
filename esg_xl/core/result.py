"""What every job returns, so that each interface needs only one function to show a result."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import TYPE_CHECKING, TypeAlias

from esg_xl.core.json_types import Json
from esg_xl.core.notices import Notice

if TYPE_CHECKING:
    from esg_xl.core.tables import Table

Block: TypeAlias = "str | Table"
"""A line of text or a table. An empty string stands for a blank line."""


class Result(ABC):
    """The answer of a job, for people and for programs."""

    @abstractmethod
    def blocks(self) -> Sequence[Block]:
        """Return the answer for people: lines and tables, in reading order."""

    @abstractmethod
    def to_json(self) -> Json:
        """Return the answer for programs, which is what --json prints."""

    def all_notices(self) -> Sequence[Notice]:
        """Return the notes and warnings that are shown beside the answer."""
        return ()

    def has_failed(self) -> bool:
        """Return whether a check, comparison or verification failed. The exit code is then 1."""
        return False
