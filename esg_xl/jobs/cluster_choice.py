"""The Dask cluster that a user chooses. It is apart from `cluster` to keep start-up quick."""

from dataclasses import dataclass

from esg_xl.core.errors import InputError
from esg_xl.core.values import UserValue, parse_whole

USUAL_WAIT_IN_SECONDS = 30
_LONGEST_WAIT_IN_SECONDS = 86_400


@dataclass(frozen=True)
class Cluster:
    """A Dask cluster to write a run on."""

    scheduler: str
    """The scheduler's address, like tcp://HOST:8786."""
    wait_in_seconds: int = USUAL_WAIT_IN_SECONDS
    """How long the cluster may have no workers before the run is given up."""


def chosen_cluster(scheduler: str | None, wait_for_workers: UserValue) -> Cluster | None:
    """Check the user's choice of a cluster. None means that the run is written on this machine."""
    if wait_for_workers is None:
        return None if scheduler is None else Cluster(scheduler)
    if scheduler is None:
        raise InputError(
            "wait_for_workers",
            "applies only to a cluster. Add --scheduler, or leave out --wait-for-workers.",
            code="conflicting-inputs",
        )
    seconds = parse_whole(wait_for_workers, "wait_for_workers", 1, _LONGEST_WAIT_IN_SECONDS)
    return Cluster(scheduler, seconds)
