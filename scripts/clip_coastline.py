"""Clip GSHHG's coastlines and borders to a box, in the form that plots.draw_land reads.

Run it in an environment of its own, because basemap holds numpy and matplotlib back:

    pip install basemap basemap-data-hires shapely
    python scripts/clip_coastline.py WEST EAST SOUTH NORTH OUT.csv --tolerance 0.003
"""

import argparse
import csv
from collections.abc import Iterator
from pathlib import Path

import shapely
from mpl_toolkits.basemap import Basemap

KINDS = {1: "land", 2: "lake"}  # GSHHG's levels


def outlines(box: list[float], tolerance_degrees: float) -> Iterator[tuple[str, shapely.Geometry]]:
    west, east, south, north = box
    atlas = Basemap(west, south, east, north, resolution="f", area_thresh=0.5)
    for (x, y), level in zip(atlas.coastpolygons, atlas.coastpolygontypes, strict=True):
        if level in KINDS and len(x) > 3:
            shape = shapely.Polygon(zip(x, y, strict=True)).simplify(tolerance_degrees)
            yield KINDS[level], shape.exterior
    atlas.drawcountries()
    for segment in atlas.cntrysegs:
        yield "border", shapely.LineString(segment).simplify(tolerance_degrees)


def main() -> None:
    parser = argparse.ArgumentParser(description="Clip GSHHG to a box.")
    parser.add_argument("box", nargs=4, type=float, help="west, east, south, north, in degrees")
    parser.add_argument("out", type=Path)
    parser.add_argument("--tolerance", type=float, default=0.003, help="detail to drop, in degrees")
    options = parser.parse_args()
    rows = [
        [kind, part, f"{x:.4f}", f"{y:.4f}"]
        for part, (kind, line) in enumerate(outlines(options.box, options.tolerance))
        for x, y in line.coords
    ]
    with options.out.open("w", encoding="utf-8", newline="") as stream:
        writer = csv.writer(stream, lineterminator="\n")
        writer.writerows([["kind", "part", "longitude", "latitude"], *rows])


if __name__ == "__main__":
    main()
