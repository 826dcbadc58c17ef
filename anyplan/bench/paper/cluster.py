"""Runs trials on Dask: on a cluster of this machine's cores, or on one that is running already."""

import logging
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from itertools import islice
from typing import Any

from anyplan.bench.paper.records import Run, Trial
from anyplan.bench.paper.runner import allow_children, run_trial, stop_children
from anyplan_protocol import ConnectionLost
from anyplan_protocol._extras import require

_CONNECT_SECONDS = 10
# Dask watches itself a hundred times a second, which would take from the timed runs.
_QUIET = {"distributed.worker.profile.enabled": False, "distributed.admin.tick.interval": "1s"}


class Cluster:
    def __init__(self, client: Any) -> None:
        self._client = client

    @property
    def cores(self) -> int:
        """Now. Workers may come and go."""
        return sum(self._client.nthreads().values())

    def run(self, trials: Iterable[Trial]) -> Iterator[Run]:
        """Each run as it ends. Dask gives the trial of a lost worker to another."""
        distributed, waiting = _distributed(), enumerate(trials)
        under_way: dict[Any, Trial] = {}
        ending = distributed.as_completed(loop=self._client.loop)

        def top_up() -> None:
            # Only a few at a time, so that they run in order, and a stopped campaign is whole as far as it got.
            for index, trial in islice(waiting, max(0, 2 * self.cores + 1 - len(under_way))):
                future = self._client.submit(run_trial, trial, pure=False, priority=-index)
                under_way[future] = trial
                ending.add(future)

        try:
            top_up()
            for future in ending:
                yield _outcome(future, under_way.pop(future))
                top_up()
        except (OSError, distributed.client.ClosedClientError, distributed.CancelledError) as error:
            raise ConnectionLost(f"the Dask scheduler was lost ({type(error).__name__})") from None


@contextmanager
def local_cluster(workers: int) -> Iterator[Cluster]:
    """Its workers are threads of this process, as each does no more than wait for its own child process."""
    distributed = _distributed()
    with ExitStack() as stack:
        stack.enter_context(require("dask", "anyplan bench").config.set(_QUIET))
        cluster = distributed.LocalCluster(
            n_workers=workers,
            threads_per_worker=1,
            processes=False,
            protocol="tcp",
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},  # or its status pages listen on every interface
            memory_limit=None,
            silence_logs=logging.CRITICAL,
        )
        allow_children()
        stack.enter_context(cluster)
        stack.callback(stop_children)  # a worker would wait for its run to end
        yield Cluster(stack.enter_context(distributed.Client(cluster, set_as_default=False)))


@contextmanager
def cluster_at(address: str) -> Iterator[Cluster]:
    try:
        client = _distributed().Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ConnectionLost(f"no Dask scheduler answers at {address}: {error}") from None
    with client:
        yield Cluster(client)


def _outcome(future: Any, trial: Trial) -> Run:
    distributed = _distributed()
    try:
        run: Run = future.result()
    except distributed.KilledWorker:
        run = Run.of(trial)
        run.error = "every worker that took it died"
    except (OSError, distributed.CancelledError):
        raise
    except Exception as error:  # a fault of the cluster's, such as a worker without anyplan, is no result
        raise ConnectionLost(f"a Dask worker could not start a run: {type(error).__name__}: {error}") from None
    return run


def _distributed() -> Any:
    return require("distributed", "anyplan bench")
