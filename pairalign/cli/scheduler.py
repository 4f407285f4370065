"""The Dask client for --scheduler, with its failures turned into one-line errors."""

import contextlib
import importlib
import warnings
from collections.abc import Iterator
from typing import Any

_SECONDS_TO_CONNECT = 10
_SECONDS_TO_CLOSE = 2


@contextlib.contextmanager
def connect(address: str | None) -> Iterator[Any]:
    """Connect to a Dask scheduler and yield the client, or yield None if there is no address."""
    if address is None:
        yield None
        return
    import logging
    from concurrent.futures import BrokenExecutor

    # Dask logs tracebacks about the failures that the search reports itself.
    disabled = logging.root.manager.disable
    logging.disable()
    client = None
    try:
        client = _client(address)
        yield client
    except BrokenExecutor as error:
        raise ChildProcessError(str(error)) from error
    finally:
        if client is not None:
            with contextlib.suppress(OSError):  # Closing times out if the scheduler hangs.
                client.close(timeout=_SECONDS_TO_CLOSE)
        logging.disable(disabled)


def _client(address: str) -> Any:
    try:
        distributed = importlib.import_module("distributed")
    except ImportError:
        raise ImportError("--scheduler needs Dask: pip install 'dask[distributed]'") from None
    # Dask's version warning is a long table. A mismatch that matters gets an error of its own.
    warnings.filterwarnings("ignore", category=distributed.versions.VersionMismatchWarning)
    try:
        return distributed.Client(address, timeout=_SECONDS_TO_CONNECT)
    except ValueError as error:
        raise ValueError(f"--scheduler takes an address like tcp://HOST:PORT: {error}") from error
    except Exception as error:  # Each of Dask's transports fails in its own way.
        cause = "" if isinstance(error, OSError) else f": {error}"
        raise ConnectionError(f"cannot reach a Dask scheduler at {address}{cause}") from error
