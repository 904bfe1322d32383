import os

from hypothesis import settings

os.environ["NUMBA_NRT_STATS"] = "1"  # lets the contract test count allocations; read when Numba is imported

settings.register_profile("seeded", derandomize=True, database=None, deadline=None, max_examples=50)
settings.load_profile("seeded")
