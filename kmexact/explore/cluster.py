"""An executor on a running Dask cluster, for the shell."""

from __future__ import annotations

import logging
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from typing import Any

from kmexact.core.errors import InputError, KmexactError, quoted
from kmexact.core.extras import require

CONNECT_SECONDS = 10


@contextmanager
def scheduled(address: str | None, workers: str | None) -> Iterator[Executor | None]:
    """Connect to the scheduler at `address`, if any, and leave the cluster running afterwards."""
    if address is None:
        yield None
        return
    if workers is not None:
        raise InputError("--workers counts local processes, which --scheduler replaces; give one")
    if not address.strip():  # Dask would start a cluster of its own
        raise InputError("the scheduler's address is empty; give one such as tcp://HOST:8786")
    distributed = require("distributed", "dask")
    level = logging.root.manager.disable
    logging.disable(logging.ERROR)  # Dask logs a traceback for each failure that is reported below
    try:
        client = _connected(distributed, address.strip())
        with client:
            try:
                yield client.get_executor(pure=False)
            except (distributed.KilledWorker, ConnectionError, ImportError) as error:
                raise KmexactError(
                    f"the Dask cluster failed ({type(error).__name__}); check that its workers "
                    "have this kmexact and enough memory, and run the command again"
                ) from None
    finally:
        logging.disable(level)


def _connected(distributed: Any, address: str) -> Any:
    try:
        secure = address.lower().startswith(("tls://", "wss://"))
        if secure and distributed.Security().get_connection_args("client")["ssl_context"] is None:
            raise ValueError("none are set")
    except Exception as error:
        raise InputError(
            f"{quoted(address)} needs TLS credentials ({error}); set ca-file, client.cert and "
            "client.key under distributed.comm.tls in Dask's configuration, or use tcp://"
        ) from None
    try:
        return distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError):
        credentials = ", and check the TLS credentials" * secure
        raise InputError(
            f"no Dask scheduler answers at {quoted(address)}; "
            f"start one with `dask scheduler`, give the address that it prints{credentials}"
        ) from None
    except Exception as error:  # each of Dask's protocols fails in its own way
        raise InputError(
            f"Dask cannot connect to {quoted(address)}: {quoted(str(error), 120)}; "
            "check the address's protocol against Dask's configuration"
        ) from None
