"""Mortality from the lengths in a catch: the harder a stock is fished, the fewer fish grow large.

Lengths may be in any one unit. Rates are instantaneous, in the time unit of ``k``. Every method
assumes a steady state: recruitment and mortality have not changed within a fish's lifetime.
"""

from yieldbook.mortality._fit import MortalityFit, fit_mortality
from yieldbook.mortality._frequencies import annual_frequency, first_full_length, steady_frequency
from yieldbook.mortality._rates import MortalityRates, split_mortality, total_mortality

__all__ = [
    "MortalityFit",
    "MortalityRates",
    "annual_frequency",
    "first_full_length",
    "fit_mortality",
    "split_mortality",
    "steady_frequency",
    "total_mortality",
]
