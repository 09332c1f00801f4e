"""The book under test is the one that ``make test`` or ``make book`` has just built."""

import pytest


@pytest.fixture(scope="session")
def site(root):
    folder = root / "build" / "book"
    if not (folder / "index.html").is_file():
        pytest.skip("the book is not built: run make book, or make test")
    return folder
