"""Kinetic Monte Carlo of Levis and Berthier's self-propelled hard disks.

Lengths are in disk diameters and times in sweeps. Keywords are the keys of a run file.
"""

from . import _core, theory
from ._crossing import Crossing, find_crossings
from ._environment import Environment
from ._files import read_frames, read_last_frame, write_frame
from ._frame import Box, Frame, Rectangle
from ._measurements import (
    Clusters,
    ClusterShapes,
    analyze,
    cluster_shapes,
    find_clusters,
    hexatic_order,
    mean_squared_displacement,
    non_gaussian_parameter,
    self_scattering,
    structure_factor,
    van_hove,
    voronoi_sides,
)
from ._pictures import render
from ._results import (
    Caveat,
    Estimate,
    Report,
    Results,
    Scan,
    ScanPoint,
    load,
    load_run,
    load_scan,
)
from ._runs import resume, run, scan
from ._simulation import Counters, Simulation
from ._tables import Table

__version__: str = _core.version()

__all__ = [
    "Box",
    "Caveat",
    "ClusterShapes",
    "Clusters",
    "Counters",
    "Crossing",
    "Environment",
    "Estimate",
    "Frame",
    "Rectangle",
    "Report",
    "Results",
    "Scan",
    "ScanPoint",
    "Simulation",
    "Table",
    "analyze",
    "cluster_shapes",
    "find_clusters",
    "find_crossings",
    "hexatic_order",
    "load",
    "load_run",
    "load_scan",
    "mean_squared_displacement",
    "non_gaussian_parameter",
    "read_frames",
    "read_last_frame",
    "render",
    "resume",
    "run",
    "scan",
    "self_scattering",
    "structure_factor",
    "theory",
    "van_hove",
    "voronoi_sides",
    "write_frame",
]
