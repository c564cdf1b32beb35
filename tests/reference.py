"""Where the tests compute their expected values. `mpmath.mp` stays at its default, as for users.

A result with `digits` computes at the precision of `mpmath.mp`, so convert it with `mp.convert` or
`precise` before any arithmetic on it.
"""

import mpmath
import numpy as np

mp = mpmath.MPContext()
mp._mp = mp  # mpmath sets this only on its own context, and `besseljzero` needs it.
mp.dps = 120

precise = np.frompyfunc(mp.convert, 1, 1)
"""A number, or each number of an array, in that context."""
