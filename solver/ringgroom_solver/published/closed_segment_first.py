"""Close Segment First (Calinescu and Wan, as given by Wan, Liu and Frieder, section IV-A).

Take out circles while there are any, then merge what is left by weighted iterative matching.
The paper allows circles in any order; here the smallest go first.
"""

from ringgroom_solver.engine import Run
from ringgroom_solver.published.circles import close_circles
from ringgroom_solver.published.segments import Segments, offer_segments
from ringgroom_solver.published.weighted_iterative_matching import merge_by_matchings


def closed_segment_first(run: Run) -> None:
    offer_segments(run, circles_then_matchings(run))


def circles_then_matchings(run: Run) -> Segments:
    segments = Segments.of_lightpaths(run.problem)
    close_circles(run, segments, largest=segments.nodes)
    merge_by_matchings(run, segments)
    return segments
