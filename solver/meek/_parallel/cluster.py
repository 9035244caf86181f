"""A Dask cluster as an executor."""

import logging
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager

from meek._model.errors import InputError, LimitExceeded, missing_extra, warn
from meek._model.limits import working_on

CONNECT_SECONDS = 3


@contextmanager
def cluster(address: str) -> Iterator[Executor]:
    """The executor of the scheduler at this address, which redoes the pieces of a lost worker."""
    try:
        import distributed
    except ImportError:
        raise missing_extra("distributed", "cluster") from None
    if not address.strip():  # Dask would start a cluster of its own
        raise InputError("the scheduler's address is empty")
    with _quiet():
        try:
            # A client that fails on a malformed address hangs when it is collected.
            distributed.comm.get_address_host_port(address)
            with working_on(lambda: f"connecting to {address}"):
                client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError, RuntimeError, ImportError) as error:
            raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
        try:
            if not client.nthreads():
                warn(f"the scheduler at {address} has no workers yet; waiting for one")
            yield client.get_executor(pure=False)
        except distributed.KilledWorker:
            raise LimitExceeded("several of the cluster's workers died on one piece") from None
        except ModuleNotFoundError as error:
            raise InputError(f"the cluster's workers need this version of meek: {error}") from None
        except Exception as error:
            if client.status == "running":
                raise
            raise LimitExceeded(f"the scheduler at {address} was lost") from error
        finally:
            client.close()


@contextmanager
def _quiet() -> Iterator[None]:
    """Dask logs tracebacks for failures that are reported here in a line."""
    before = logging.root.manager.disable
    logging.disable()
    try:
        yield
    finally:
        logging.disable(before)
