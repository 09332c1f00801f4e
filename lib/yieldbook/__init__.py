"""Classic fish stock assessments, recomputed and checked number by number.

Import the module that you need, for example ``from yieldbook import production``. A name is
public if a module without a leading underscore lists it in ``__all__``.
"""

__all__ = ["InputError"]


class InputError(ValueError):
    """The input cannot be used. The message names the cause and the remedy."""
