"""Builds the static book from a run of the papers. ``make book`` runs ``python -m book``."""
