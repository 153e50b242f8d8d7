import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

os.environ.setdefault("HYPOTHESIS_STORAGE_DIRECTORY", str(Path.cwd() / ".hypothesis"))
settings.register_profile("seeded", derandomize=True, database=None, deadline=None, max_examples=60,
                          suppress_health_check=list(HealthCheck))
settings.load_profile("seeded")


@pytest.fixture
def root():
    return Path(__file__).resolve().parents[2]
