import pytest

from harness import Lab


@pytest.fixture
def lab(tmp_path):
    return Lab(tmp_path)
