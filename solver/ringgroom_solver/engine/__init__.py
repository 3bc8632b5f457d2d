"""What a method is given: a run, and the one place that keeps the best plan and bound."""

from ringgroom_solver.engine.incumbent import Incumbent, labelled_plan
from ringgroom_solver.engine.method import Method, supports
from ringgroom_solver.engine.run import Run
from ringgroom_solver.engine.verdict import Verdict
