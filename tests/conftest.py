"""Fixtures for all tests."""

import json
from pathlib import Path

import matplotlib as mpl
import pandas as pd
import pytest
from hypothesis import settings

mpl.use("agg")
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")

ROOT = Path(__file__).resolve().parents[1]


class Peers:
    """Public data sets, and other packages' answers for them."""

    def __init__(self, folder):
        self.folder = folder
        entries = json.loads((folder / "results.json").read_text(encoding="utf-8"))
        self.results = {entry["id"]: entry for entry in entries}

    def path(self, name):
        return self.folder / "data" / name

    def data(self, name):
        return pd.read_csv(self.path(name), encoding="utf-8")


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def peers():
    folder = ROOT.parent / "shared" / "peers"
    if not (folder / "results.json").exists():
        pytest.skip("the peers' data are not part of the project, and ../shared/peers is absent")
    return Peers(folder)
