"""The records that gait nodes exchange and publish. `Step.side` is the column of `side` in a STEP row."""

from dataclasses import replace
from typing import Any

from footfall.node import FootfallError, Inputs, Measure, Schema, Signal, record

LEFT, RIGHT = 0, 1
STRIKE, OFF = 0, 1
WALK, RUN = 0, 1
FIRST, NEXT, END = 0, 1, 2
CROSSOVER, IRREGULAR, IMPLAUSIBLE, GAP, UNCERTAIN, CONFLICT = 0.0, 1.0, 2.0, 3.0, 4.0, 5.0

GRAVITY_M_S2 = 9.80665
SAME_TIME_S = 1e-5  # two records that refer to one event agree this closely on its time


SIDE = Measure("Side", "The foot. For a step or a stride, the one whose strike ends it.", labels=("left", "right"))
PLACE_IN_WALK = Measure(
    "Place in the walk",
    "It begins a walk, follows the one before, or closes the walk.",
    labels=("first", "next", "end"),
)
PLACE_X = Measure("Place along x", "Where the foot is, in the lab.")
PLACE_Y = Measure("Place along y", "Where the foot is, in the lab.")
SWING_TIME = Measure("Swing time", "How long the foot is in the air.", cues=("Step slower", "Step quicker"))
FLAG = Measure(
    "Flag",
    "Why the record is doubtful.",
    labels=("crossover", "irregular", "implausible", "gap", "uncertain", "conflict"),
)
NEEDS_BELT: dict[str, Any] = {
    "needs": "markers, or the belt's speed: from the treadmill, or in `belt_speed_m_s` (0 for overground, on a plate)",
    "setting": "belt_speed_m_s",
}
NEEDS_SPEED: dict[str, Any] = {
    "needs": "a speed: give `belt_speed_m_s`, and overground `sacrum_height_m` for a trunk sensor",
    "setting": "belt_speed_m_s",
}
NEEDS_FORCE: dict[str, Any] = {"needs": "a force plate"}
NEEDS_SHEAR: dict[str, Any] = {
    "needs": "a plate under each foot that sends its fore-aft force, in `lab` or `split-belt`"
}
# Fields that these records have gained at their ends. A lab's own node may be written for records without them.
LATER_FIELDS = (
    "braking_impulse_bw_s",
    "propulsive_impulse_bw_s",
    "braking_impulse_n_s",
    "propulsive_impulse_n_s",
    "propulsion_pct",
)
HEEL_STRIDE_LENGTH = Measure("Heel stride length", "How far the heel moves over the ground.")
STRIDE_TIME = Measure("Stride time", "From this foot's last strike to this one.", cues=("Step slower", "Step quicker"))
SPEED = Measure("Speed", "Over the ground, or over the belt.", cues=("Go faster", "Go slower"), **NEEDS_BELT)
SACRUM_HEIGHT = Measure("Sacrum height", "Above the floor, in standing.")
STEP_TIME = Measure("Step time", "From the other foot's strike to this one's.", cues=("Step slower", "Step quicker"))
GAIT = Measure("Gait", "Walking or running.", labels=("walk", "run"))
CONTACT_TIME = Measure("Contact time", "How long the foot is on the ground.", cues=("Stay longer", "Lift sooner"))
DOUBLE_SUPPORT = Measure(
    "Double support", "Time on both feet, over the whole stance.", cues=("Shift slower", "Shift quicker")
)
STEP_COUNT = Measure("Steps", "How many were counted.")
HEADING = Measure("Heading", "+1 or -1, along x.")
DISTANCE = Measure("Distance", "Covered so far.")

CONTACT, Contact = record(
    side=SIDE, kind=Measure("Event", "A foot meets the ground, or leaves it.", labels=("strike", "off")), flag=FLAG
)
STEP, Step = record(
    side=SIDE,
    step_time_s=STEP_TIME,
    step_length_m=Measure(
        "Step length", "How far this foot lands ahead of the other.", cues=("Step longer", "Step shorter"), **NEEDS_BELT
    ),
    step_width_m=Measure(
        "Step width",
        "How far apart the feet land, sideways.",
        cues=("Step wider", "Step narrower"),
        needs="a force plate or markers",
    ),
    speed_m_s=SPEED,
    cadence_steps_min=Measure("Cadence", "Steps a minute, at this step's rate.", cues=("Step quicker", "Step slower")),
    flag=FLAG,
)
STANCE, Stance = record(
    side=SIDE,
    gait=GAIT,
    contact_time_s=CONTACT_TIME,
    peak_force_bw=Measure(
        "Peak force", "The foot's highest vertical force.", cues=("Load it more", "Load it less"), **NEEDS_FORCE
    ),
    loading_rate_bw_s=Measure(
        "Loading rate",
        "The steepest rise of force after the strike.",
        cues=("Land firmer", "Land softer"),
        **NEEDS_FORCE,
    ),
    impulse_bw_s=Measure(
        "Impulse",
        "Vertical force, summed over the stance.",
        cues=("Load it more", "Load it less"),
        unit="BW·s",
        **NEEDS_FORCE,
    ),
    double_support_s=DOUBLE_SUPPORT,
    braking_bw=Measure(
        "Braking",
        "The highest backward force on the foot.",
        cues=("Brake more", "Brake less"),
        signal=Signal("{side}_fore_aft_bw", factor=-1.0),
        **NEEDS_SHEAR,
    ),
    propulsion_bw=Measure(
        "Propulsion",
        "The highest forward force on the foot.",
        cues=("Push more", "Push less"),
        signal=Signal("{side}_fore_aft_bw"),
        **NEEDS_SHEAR,
    ),
    flag=FLAG,
    braking_impulse_bw_s=Measure(
        "Braking impulse",
        "Backward force on the foot, summed over the stance.",
        cues=("Brake more", "Brake less"),
        unit="BW·s",
        **NEEDS_SHEAR,
    ),
    propulsive_impulse_bw_s=Measure(
        "Propulsive impulse",
        "Forward force on the foot, summed over the stance.",
        cues=("Push more", "Push less"),
        unit="BW·s",
        **NEEDS_SHEAR,
    ),
)
STRIDE, Stride = record(
    side=SIDE,
    stride_time_s=STRIDE_TIME,
    stride_length_m=Measure(
        "Stride length", "The distance covered in two steps.", cues=("Step longer", "Step shorter"), **NEEDS_BELT
    ),
    swing_time_s=SWING_TIME,
    stance_pct=Measure(
        "Stance share", "The part of the stride spent on the ground.", cues=("Stay longer", "Lift sooner")
    ),
    stride_time_cv_pct=Measure("Stride time variation", "SD over mean, of the latest strides."),
    stride_length_cv_pct=Measure("Stride length variation", "SD over mean, of the latest strides.", **NEEDS_BELT),
    flag=FLAG,
)
PASS, Pass = record(
    speed_m_s=Measure(
        "Speed",
        "From the first footprint to the last, over the time between their strikes.",
        cues=("Go faster", "Go slower"),
    ),
    steps=STEP_COUNT,
    left_step_length_m=Measure("Left step length", "The mean over the pass."),
    right_step_length_m=Measure("Right step length", "The mean over the pass."),
    left_step_time_s=Measure("Left step time", "The mean over the pass."),
    right_step_time_s=Measure("Right step time", "The mean over the pass."),
    flag=FLAG,
)
SYMMETRY, Symmetry = record(
    step_time_pct=Measure(
        "Step time asymmetry",
        "Positive when the left step takes longer.",
        cues=("Slow the left step", "Slow the right step"),
        is_asymmetry=True,
    ),
    step_length_pct=Measure(
        "Step length asymmetry",
        "Positive when the left step is longer.",
        cues=("Lengthen the left step", "Lengthen the right step"),
        is_asymmetry=True,
        **NEEDS_BELT,
    ),
    contact_time_pct=Measure(
        "Contact time asymmetry",
        "Positive when the left foot stays longer.",
        cues=("Stay on the left longer", "Stay on the right longer"),
        is_asymmetry=True,
    ),
    peak_force_pct=Measure(
        "Peak force asymmetry",
        "Positive when the left foot bears more.",
        cues=("Load the left more", "Load the right more"),
        is_asymmetry=True,
        **NEEDS_FORCE,
    ),
    propulsion_pct=Measure(
        "Propulsion asymmetry",
        "Positive when the left foot's peak push is the harder.",
        cues=("Push more with the left", "Push more with the right"),
        is_asymmetry=True,
        **NEEDS_SHEAR,
    ),
)
MASS, Mass = record(
    mass_kg=Measure("Mass", "Mean vertical force, over gravity."),
    flag=FLAG,
    given_mass_kg=Measure("Given mass", "The setting `mass_kg`."),
    earlier_mass_kg=Measure("Earlier mass", "The last walker's, while someone else seems to be on the plate."),
)
SWING, Swing = record(rhythm_s=Measure("Rhythm", "How long the signal has swung evenly."))

# Where a foot came down. `t` is its strike.
LANDING, Landing = record(
    side=SIDE,
    place=PLACE_IN_WALK,
    x_m=PLACE_X,
    y_m=PLACE_Y,
    placed_s=Measure("Time of the place", "When the foot was at that place."),
    heading=HEADING,
    drift_m_s=Measure("Drift", "How fast the point of support moved forward in the last single stance."),
    flag=FLAG,
)
# An overground step, measured from the footprint before; an `end` row closes the walk.
FOOTPRINT, Footprint = record(
    side=SIDE,
    place=PLACE_IN_WALK,
    heading=HEADING,
    forward_m=Measure("Forward", "From the footprint before."),
    sideways_m=Measure("Sideways", "From the footprint before."),
    step_time_s=STEP_TIME,
    flag=FLAG,
)
# A STANCE in newtons, before body weight is applied.
SUPPORT, Support = record(
    side=SIDE,
    gait=GAIT,
    contact_time_s=CONTACT_TIME,
    peak_force_n=Measure("Peak force", "The foot's highest vertical force.", cues=("Load it more", "Load it less")),
    loading_rate_n_s=Measure(
        "Loading rate", "The steepest rise of force after the strike.", cues=("Land firmer", "Land softer")
    ),
    impulse_n_s=Measure(
        "Impulse", "Vertical force, summed over the stance.", cues=("Load it more", "Load it less"), unit="N·s"
    ),
    double_support_s=DOUBLE_SUPPORT,
    braking_n=Measure("Braking", "The highest backward force on the foot.", cues=("Brake more", "Brake less")),
    propulsion_n=Measure("Propulsion", "The highest forward force on the foot.", cues=("Push more", "Push less")),
    flag=FLAG,
    braking_impulse_n_s=Measure(
        "Braking impulse",
        "Backward force on the foot, summed over the stance.",
        cues=("Brake more", "Brake less"),
        unit="N·s",
    ),
    propulsive_impulse_n_s=Measure(
        "Propulsive impulse",
        "Forward force on the foot, summed over the stance.",
        cues=("Push more", "Push less"),
        unit="N·s",
    ),
)


def lacking(schema: Schema, needs: str, *names: str) -> Schema:
    """For a sensor that cannot give these fields, whatever the settings."""
    changed = {name: replace(schema.measures[name], needs=needs, setting=None) for name in names}
    return replace(schema, measures={**schema.measures, **changed})


def without_later_fields(schema: Schema) -> Schema:
    channels = list(schema.channels)
    while channels and channels[-1] in LATER_FIELDS:
        channels.pop()
    return replace(schema, channels=channels)


def require(inputs: Inputs, **expected: Schema) -> None:
    """Refuse an input that is not the kind of record its port reads. Find LATER_FIELDS with `optional_column`."""
    for port, schema in expected.items():
        if without_later_fields(inputs[port]) != without_later_fields(schema):
            raise FootfallError(
                f"the input '{port}' needs records of {', '.join(schema.channels)}, "
                f"but is given {', '.join(inputs[port].channels)}. Connect another port."
            )
