"""How hard the method of multipliers presses each row.

Stiff rows settle the shares sooner, but throw the multipliers about while columns are still missing. So all rows
soften while pricing finds much, and stiffen when it does not. A row whose multiplier has far to go, such as that of a
line that is hard to cover, shows itself by drifting one way, and is stiffened on its own.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from mrp_core.solver.network import Floats

SOFTEST, STIFFEST, STEP = 0.005, 1.5, 1.12
# The saving that pricing may find, per unit of excess in the rows, before all rows soften, and before none is boosted.
SOFTEN_ABOVE, BOOST_BELOW = 0.5, 0.1
BOOST_UP, BOOST_DOWN, MOST_BOOST = 1.5, 0.7, 100.0
LEAST_DRIFT, STEADY_DRIFT = 0.005, 0.6


@dataclass(frozen=True)
class Stiffness:
    common: float
    boost: Floats  # [row]
    drift: Floats  # [row], its mean excess over the last round

    @classmethod
    def softest(cls, rows: int) -> Stiffness:
        return cls(SOFTEST, np.ones(rows), np.zeros(rows))

    def at_most(self, common: float) -> Stiffness:
        return replace(self, common=min(self.common, common))

    def after_round(self, drift: Floats, excess: float, saving: float) -> Stiffness:
        step = 1 / STEP if saving > SOFTEN_ABOVE * excess + 1e-3 else STEP
        steady = (drift * self.drift > 0) & (np.abs(drift) > np.maximum(LEAST_DRIFT, STEADY_DRIFT * np.abs(self.drift)))
        boost = self.boost * np.where(steady & (saving <= BOOST_BELOW * excess), BOOST_UP, BOOST_DOWN)
        return Stiffness(min(max(self.common * step, SOFTEST), STIFFEST), boost.clip(1, MOST_BOOST), drift)
