"""From `--scheduler`, or a Client, to the cluster's workers."""

from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from typing import Any

from feclab._errors import FeclabError, RunFailure
from feclab._runner.workers import Workers

CONNECT_SECONDS = 10.0
_CLOSE_SECONDS = 0.3
_EXAMPLE = "as in tcp://10.0.0.1:8786"


@contextmanager
def cluster_workers(scheduler: Any, backend: str) -> Iterator[Workers]:
    """A Client that the caller made stays open."""
    try:
        from distributed import Client
    except ImportError:
        raise FeclabError(
            "a scheduler needs Dask, which is not installed; install feclab with the extra cluster"
        ) from None
    from feclab._cluster.workers import ClusterWorkers

    with ExitStack() as stack:
        if isinstance(scheduler, str):
            client = _connect(Client, scheduler.strip())
            stack.callback(_disconnect, client)
        elif not isinstance(scheduler, Client):
            raise FeclabError(f"scheduler = {scheduler!r}: should be an address or a Dask Client")
        elif (client := scheduler).asynchronous or client.status != "running":
            raise FeclabError("scheduler: the Client should be open, and not asynchronous")
        yield stack.enter_context(closing(ClusterWorkers(client, backend)))


def _connect(client_type: Any, address: str) -> Any:
    from distributed.comm.addressing import get_address_host_port

    try:
        host, port = get_address_host_port(address)
        if not (host and 0 < port < 2**16):
            raise ValueError
    except (ValueError, NotImplementedError, ImportError):
        raise FeclabError(
            f"scheduler = {address}: should be a host and a port, {_EXAMPLE}"
        ) from None
    try:
        return client_type(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except OSError as error:
        raise RunFailure(
            f"no Dask scheduler answers at {address} ({error.__cause__ or error}); check that"
            " `dask scheduler` runs there, and that both sides agree on TLS"
        ) from None
    except (TypeError, RuntimeError) as error:  # Dask's errors for a protocol that its settings bar
        raise FeclabError(f"scheduler = {address}: check Dask's TLS settings ({error})") from None


def _disconnect(client: Any) -> None:
    """A scheduler that hangs must not hold up a stop."""
    with suppress(OSError):
        client.close(timeout=_CLOSE_SECONDS)
