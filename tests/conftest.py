from types import SimpleNamespace

import pytest
from hypothesis import HealthCheck, settings
from support import BACKENDS, C_BACKENDS, SIMD_BACKENDS

from pairalign.cli import main

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(params=BACKENDS)
def backend(request):
    return request.param


@pytest.fixture(params=C_BACKENDS)
def c_backend(request):
    return request.param


@pytest.fixture(params=SIMD_BACKENDS)
def simd_backend(request):
    return request.param


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Runs the command line in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments, status=0):
        try:
            returned = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            returned = stop.code
        out, err = capsys.readouterr()
        assert returned == status, err
        return SimpleNamespace(out=out, err=err)

    return run
