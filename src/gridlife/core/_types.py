"""Array types and constants shared by every layer."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Bools = NDArray[np.bool_]

HOURS_PER_YEAR = 8760
ZERO_CELSIUS_K = 273.15
