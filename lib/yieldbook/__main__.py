"""``python -m yieldbook`` is the same as the ``yieldbook`` command."""

import sys

from yieldbook.cli import main

sys.exit(main())
