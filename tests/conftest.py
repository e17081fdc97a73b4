import os
from pathlib import Path

from hypothesis import HealthCheck, settings

# Compiled kernels stay out of the user's own cache.
os.environ["SYMEPI_CACHE_DIR"] = str(Path(__file__).parents[1] / ".kernel_cache")

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
