"""What a worksheet needs to write up an analysis of a user's own data."""

from yieldbook.reports._numbers import in_words, with_interval
from yieldbook.reports._report import Report
from yieldbook.reports._shipped import example_file

__all__ = ["Report", "example_file", "in_words", "with_interval"]
