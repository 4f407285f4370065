import pytest
from hypothesis import HealthCheck, settings
from support import BACKENDS, C_BACKENDS, SIMD_BACKENDS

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
