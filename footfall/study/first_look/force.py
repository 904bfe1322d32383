"""What the plates read under someone who stands on them."""

import math
from collections.abc import Sequence

import numpy as np

from footfall.engine.timeseries.time_series import TimeSeries
from footfall.nodes.common.records import GRAVITY_M_S2
from footfall.sources.devices.floor import LEAST_LOAD_N, LONGEST_SIDE_M
from footfall.study.first_look.findings import Findings, last_means, last_rows

PERSON_KG = (10.0, 300.0)
STEADY_SHARE = 0.05  # of the weight
FEET_APART_M = 0.02


def plates_among(channels: Sequence[str]) -> list[str]:
    return [name.removesuffix("_fz_n") for name in channels if name.endswith("_fz_n")]


def look_at_force(series: TimeSeries) -> Findings:
    plates, means = plates_among(series.channels), last_means(series)
    findings = Findings(f"{len(plates)} plates" if len(plates) > 1 else "1 plate")
    summed = ["fz_n"] if "fz_n" in means else [f"{plate}_fz_n" for plate in plates]
    totals_n = last_rows(series)[:, [series.channels.index(name) for name in summed]].sum(axis=1)
    totals_n = totals_n[np.isfinite(totals_n)]
    if not len(totals_n):
        findings.doubts.append("the vertical force is missing from every sample.")
        return findings
    weight_n = float(totals_n.mean())
    findings.facts.append(f"weight: {_as_load(weight_n)}")
    findings.facts += [f"on {plate}: {_as_load(means[f'{plate}_fz_n'])}" for plate in plates if len(plates) > 1]
    if weight_n < -LEAST_LOAD_N:
        findings.doubts.append("the force is negative: its sign is wrong, or the plates were zeroed under a load.")
    elif weight_n < LEAST_LOAD_N:
        findings.doubts.append("nobody seems to be on the plates, or they were zeroed with someone on them.")
    elif not PERSON_KG[0] < weight_n / GRAVITY_M_S2 < PERSON_KG[1]:
        findings.doubts.append("that is no person's weight. Check the gains and their unit.")
    else:
        is_steady = totals_n.std() < STEADY_SHARE * weight_n
        findings.facts.append(
            "Compare it with the person's weight on a scale." if is_steady else "It was not steady, so this is rough."
        )
        if {"left", "right"} <= set(plates):
            findings.facts.append("To be sure of the sides, try again while they lean to the left.")
        _check_pressure(findings, means)
    return findings


def _check_pressure(findings: Findings, means: dict[str, float]) -> None:
    places_m = [abs(value) for name, value in means.items() if "cop_" in name and not math.isnan(value)]
    if not places_m:
        findings.doubts.append("there is no centre of pressure under the load, and steps cannot be found without it.")
    elif max(places_m) > 5 * LONGEST_SIDE_M:
        findings.doubts.append(f"the centre of pressure is {max(places_m):.0f} m away. Is it in millimetres?")
    elif means.get("left_cop_y_m", math.nan) < means.get("right_cop_y_m", math.nan) - FEET_APART_M:
        findings.are_sides_swapped = True
        findings.doubts.append("the plate called left is on the right of someone who faces forward.")


def _as_load(force_n: float) -> str:
    return f"{force_n / GRAVITY_M_S2:z.1f} kg ({force_n:z.0f} N)" if math.isfinite(force_n) else "missing"
