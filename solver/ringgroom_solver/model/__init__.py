"""Problems, plans and results, and the rules that they obey. It loads no compiler."""

from ringgroom_solver.model.assignments import (
    AnyLeg,
    Assignment,
    Leg,
    ScatteredLeg,
    adms_of,
    labels_of,
    name_adms,
    name_legs,
)
from ringgroom_solver.model.baseline import Baseline
from ringgroom_solver.model.cost import Objective, Score, tie_break_of
from ringgroom_solver.model.equipment import Adm, Line, Reservation, Wavelength
from ringgroom_solver.model.errors import (
    MAX_FAULTS,
    Fault,
    InvalidInputError,
    InvalidPlanError,
    bad_value,
    is_whole,
    raise_faults,
)
from ringgroom_solver.model.features import FREE_POSITIONS, RESTRICTIONS, Feature, features_of
from ringgroom_solver.model.kinds import Kind
from ringgroom_solver.model.messages import FieldName, Message, Wording, quote, some_of
from ringgroom_solver.model.options import Options
from ringgroom_solver.model.paths import (
    first_strands,
    in_order,
    into_strands,
    left_out,
    onto_plain_wavelengths,
)
from ringgroom_solver.model.plan import Plan
from ringgroom_solver.model.problem import Problem
from ringgroom_solver.model.result import (
    Migration,
    MigrationStep,
    Result,
    Status,
    StepKind,
    StopReason,
    Summary,
    with_migration,
    with_warning,
)
from ringgroom_solver.model.ring import Architecture, Demand, Ring, Route
from ringgroom_solver.model.validation import (
    size_faults,
    slot_faults,
    unknown_node,
)
from ringgroom_solver.model.wavelengths import ANY_LINE, WavelengthTable
