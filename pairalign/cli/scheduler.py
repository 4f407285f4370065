"""--scheduler: a Dask client whose failures are one line."""

import contextlib
import importlib
import warnings
from collections.abc import Iterator
from typing import Any

_SECONDS_TO_CONNECT = 10
_SECONDS_TO_CLOSE = 2


@contextlib.contextmanager
def connect(address: str | None) -> Iterator[Any]:
    """A Dask client, or None without an address."""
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
            with contextlib.suppress(OSError):  # A scheduler that hangs cannot say goodbye.
                client.close(timeout=_SECONDS_TO_CLOSE)
        logging.disable(disabled)


def _client(address: str) -> Any:
    try:
        distributed = importlib.import_module("distributed")
    except ImportError:
        raise ImportError("--scheduler needs Dask: pip install 'dask[distributed]'") from None
    # This is a table of many lines. A difference that matters gets an error of its own.
    warnings.filterwarnings("ignore", category=distributed.versions.VersionMismatchWarning)
    try:
        return distributed.Client(address, timeout=_SECONDS_TO_CONNECT)
    except ValueError as error:
        raise ValueError(f"--scheduler takes an address like tcp://HOST:PORT: {error}") from error
    except Exception as error:  # Each of Dask's transports fails in its own way.
        cause = "" if isinstance(error, OSError) else f": {error}"
        raise ConnectionError(f"cannot reach a Dask scheduler at {address}{cause}") from error
