"""Problems, plans and results, and the rules that they obey. It loads no compiler."""

from ringgroom_solver.model.assignments import Adm, Assignment, Leg, name_adms, name_legs
from ringgroom_solver.model.baseline import Baseline
from ringgroom_solver.model.errors import (
    MAX_FAULTS,
    Fault,
    InvalidInputError,
    InvalidPlanError,
    bad_value,
    raise_faults,
)
from ringgroom_solver.model.features import RESTRICTIONS, Feature, features_of
from ringgroom_solver.model.kinds import Kind
from ringgroom_solver.model.messages import FieldName, Message, Wording, quote
from ringgroom_solver.model.options import Options
from ringgroom_solver.model.paths import in_order, left_out
from ringgroom_solver.model.plan import Plan
from ringgroom_solver.model.problem import Objective, Problem
from ringgroom_solver.model.result import (
    Migration,
    MigrationStep,
    Result,
    Status,
    StepKind,
    StopReason,
    Summary,
)
from ringgroom_solver.model.ring import Architecture, Demand, Ring, Route
from ringgroom_solver.model.validation import (
    problem_faults,
    size_faults,
    slot_faults,
    unknown_node,
)
