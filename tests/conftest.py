import pytest


@pytest.fixture(scope="session")
def simbench_rural():
    import simbench

    return simbench.get_simbench_net("1-MV-rural--2-sw")
