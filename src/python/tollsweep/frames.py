"""A store's tables as DataFrames."""

from __future__ import annotations

from typing import Callable, Sequence

import numpy as np
import pandas as pd

WHOLE_COLUMNS = (
    "converged at_max feasible met exhaustive link_count points solved chosen fold".split()
)


def frame_of(columns: Sequence[tuple[str, bytearray, list[str], bytearray]]) -> pd.DataFrame:
    """From `Store.table`. Text stays text, and a blank number is NaN."""
    cells = {}
    for name, data, texts, codes in columns:
        numbers = np.frombuffer(data, np.float64)
        if len(numbers) == 0:
            cells[name] = np.array(texts, object)[np.frombuffer(codes, np.int32)]
        elif name in WHOLE_COLUMNS and np.isfinite(numbers).all():
            cells[name] = numbers.astype(np.int64)
        else:
            cells[name] = numbers
    return pd.DataFrame(cells)


def with_geometry(
    frame: pd.DataFrame,
    groups: Sequence[Sequence[int]],
    codes: bytearray,
    course_of: Callable[[int], list[tuple[float, float]]],
    crs: str,
) -> pd.DataFrame:
    """Each row is about the group of links that its code picks."""
    try:
        import geopandas
        from shapely.geometry import LineString, MultiLineString
    except ImportError as error:
        raise ImportError(
            "geometry=True needs geopandas; install it, or export the table as GeoJSON"
        ) from error

    def shape_of(arcs: Sequence[int]) -> object:
        lines = [line for line in map(course_of, arcs) if len(line) > 1]
        if not lines:
            return None
        return LineString(lines[0]) if len(arcs) == 1 else MultiLineString(lines)

    shapes = geopandas.GeoSeries(list(map(shape_of, groups)), crs=crs or None)
    return geopandas.GeoDataFrame(frame, geometry=shapes.values[np.frombuffer(codes, np.int32)])
