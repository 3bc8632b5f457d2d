"""Every kind of message that the solver gives, with its words in the API."""

from ringgroom_solver.model.messages import Wording


class Kind(Wording):
    # A problem or options that cannot be used
    MORE_FAULTS = "there are more faults than these {limit}"
    TOO_MANY = "has {count:,} {things}; the limit is {limit:,}"
    BAD_VALUE = "is {value!r}; use {allowed}"
    BAD_NAME = "give {what} of 1 to {limit} characters"
    TOO_FEW_NODES = "name at least two nodes, in clockwise order"
    REPEATED_NAME = "{name!r} is repeated; name each {thing} once"
    SHARED_NAME = "{name!r} is also the name of wavelength {other}; give each its own"
    REPEATED_ID = "{id!r} is also the id of <demands>[{first}]; make ids unique"
    UNKNOWN_NODE = "{name!r} is not a node of the ring"
    MISSPELT_NODE = "{name!r} is not a node of the ring; the nearest name is {nearest!r}"
    SAME_ENDS = "both ends are {node!r}; a circuit joins two nodes"
    NO_SIZE = "is {value!r}; a circuit takes a whole number of slots, at least one"
    LARGER_THAN_LINE = (
        "a circuit of {size} slots is larger than the line's {slots} working slots; "
        "use a faster line or smaller circuits"
    )
    NO_CHOICE_OF_ROUTE = "only a BLSR has a choice of route; leave it unset"
    UPSR_CANNOT_SPLIT = "a UPSR cannot split circuits; turn it off"
    OTHER_PROBLEM = "was made for another problem"
    NO_ALGORITHM_CONSOLIDATES = "only the default method plans windows; leave it empty"
    UNUSABLE_ALGORITHM = "{name!r} {why}. Leave it empty for the default{others}"
    SLOTS_AND_LINES = "give the slots of a wavelength or the <lines>, not both"
    COST_NEEDS_LINES = "the least cost needs prices; give <lines>, or use another objective"
    PRICES_OVERFLOW = (
        "at these prices a plan could cost {cost:,}; the limit is {limit:,}. "
        "Give them in a larger unit, such as thousands"
    )
    NO_SUCH_SLOT = "{slot!r} is not a slot of the line; use 1 to {slots:,}"
    PART_OF_A_GROUP = "with VT1.5s and VT2s on one ring, reserve whole VT groups of 12 slots"
    SCATTER_IN_GROUPS = "a ring with both VT1.5s and VT2s cannot scatter circuits; turn it off"

    # A plan that breaks a rule
    UNKNOWN_DEMAND = "{id!r} is not a demand of the problem"
    UNKNOWN_CIRCUIT = "{circuit} is not one of its demand's circuits, 1 to {count}"
    LISTED_TWICE = "{circuit} is listed twice"
    MISSING = "{circuit} is missing from the plan"
    WRONG_SIZE = "{circuit} holds {size} slots, but its demand needs {needed}"
    NO_LEGS = "{circuit} has no legs"
    OFF_THE_RING = "{circuit} is off the ring: {node}"
    NO_PATH = "{circuit} has legs that are no path from {source!r} to {target!r}"
    BROKEN_PATH = "{circuit} has legs that are no path between its ends"
    MIXED_ROUTES = "{circuit} needs the same route, CLOCKWISE or COUNTERCLOCKWISE, on every leg"
    WRONG_WAY = "{circuit} goes the wrong way round"
    SPLIT = "{circuit} is split, which the problem forbids"
    WAVELENGTH_BELOW_ONE = "{circuit} is on a wavelength below 1"
    WAVELENGTH_ABOVE_LIMIT = (
        "{circuit} is on a wavelength above the limit of {limit}; raise <max_wavelengths>"
    )
    OFF_THE_LINE = "{circuit} holds slots outside 1 to {slots}"
    MISALIGNED = "{circuit} is not aligned: its slot less 1 must be a multiple of its size"
    CLASH = "{circuit} and {other} clash on wavelength {wavelength}, slot {slot}"
    CLASH_ON_SPAN = CLASH + ", span {span!r}"
    MIXED_GROUP = (
        "{circuit} and {other} share a VT group on wavelength {wavelength}, "
        "which holds VT1.5s or VT2s but never both"
    )
    SLOTS_NOT_RISING = "{circuit} must list each of its slots once, rising"
    NEEDS_SCATTER = "{circuit} holds slots that are not adjacent; set <scatter> on its demand"
    BROKEN_STRANDS = "{circuit} has a leg whose slots do not belong together"
    RESERVED = (
        "{circuit} holds a reserved slot of wavelength {wavelength}; "
        "leave that out of <reservations> until the circuit has moved"
    )
    NO_LINE = "wavelength {wavelength} has no line; name one of the problem's <lines> for it"
    CROWDED_WAVELENGTH = (
        "wavelength {wavelength} has {adms} ADMs; the limit is {limit} ({names}). "
        "Raise <max_adms_per_wavelength>"
    )

    # Why there is no plan
    ONE_ADM = (
        "a circuit needs an ADM at each end, so a wavelength needs 2; the limit is 1. "
        "Raise <max_adms_per_wavelength>"
    )
    TOO_FEW_WAVELENGTHS = "{who_needs} {needed:#wavelength}; the limit is {limit}. {remedy}"
    OVERLAPS = (
        "the circuits overlap so that they need at least {needed} wavelengths; the limit is {limit}"
    )
    NO_GROUPING = "no grouping of the circuits fits {limits}. {remedy}"
    NO_PLAN_WITHIN = (
        "no plan carries every circuit with {rules}. "
        "Ease a limit, use a faster line or carry fewer circuits"
    )
    PINNED_ON_RETIRED = (
        "{circuit} is pinned, and ends at an ADM to retire on wavelength {wavelength}. "
        "Unpin it, or take that out of <retire>"
    )
    RETIRING_TAKES_MOVES = (
        "the ADMs to retire end {needed:#circuit}, which must move; <max_moves> is {limit}"
    )
    RETIRING_TAKES_WINDOWS = (
        "the ADMs to retire end {needed:#circuit}, which must move; that takes at least "
        "{windows:#window} of {moves:#move}. Raise <max_windows> or <moves_per_window>"
    )
    TOO_FEW_NEW_ADMS = "it takes at least {needed:#new ADM}; <max_new_adms> is {limit}"
    NO_FREE_SLOTS = "the circuits that may not move leave no room"
    METHOD_FOUND_NONE = "{method} found no plan; try the default method"
    NOT_FOUND = "no plan was found before the run stopped"
    DOES_NOT_FIT = "demand {id!r} does not fit{others}: {obstacle}{remedies}. {verdict}: {reason}"
    NO_PROGRAMME = (
        "a plan exists, but no way was found to reach it in windows of {moves:#move}. "
        "Raise <moves_per_window>, <max_windows> or <time_limit>"
    )
    FIRST_WINDOW_TOO_SHORT = (
        "{reason}. New circuits are turned up in the first window, which allows {moves:#move}; "
        "if that is too few, raise <moves_per_window> or add them afterwards"
    )
    WINDOWS_TOO_FEW = (
        "{reason}. The windows allow {moves:#move} in all; "
        "if that is too few, raise <max_windows> or <moves_per_window>"
    )
    WITH_REMEDIES = "{reason}. {remedies}"
    RAISE_WAVELENGTHS = "Raise <max_wavelengths>"
    RAISE_CAPACITY = "Raise <max_wavelengths>, use a faster line or carry fewer circuits"
    RAISE_EITHER_LIMIT = "Raise <max_wavelengths> or <max_adms_per_wavelength>"
    RAISE_OR_DEFAULT = "Raise <max_wavelengths>, or leave out <algorithm>"

    # Warnings
    PINNED_TORN_DOWN = "Pinned, but torn down, since the demand was removed or altered: {circuits}"
    LAST_WINDOW = (
        "More windows may free more; the limit is {limit}. Consolidate again from this one"
    )
    OUTAGES = "Out of service for a time, since no slots are spare to wait on: {circuits}"
