"""Arranges each outcome as a complete study, says what that leaves out, and works out its properties."""

import numpy as np
from pydantic import Field

from footfall.sinks.guesses import LACKS, names_a_guess
from footfall.study.reliability.table import Study
from footfall.study.statistics.icc import SPEED, SUBJECT, TRIAL, Iccs, intraclass
from footfall.study.statistics.repeatability import Repeatability, Response, repeatability, response, trend
from footfall.study.statistics.variance import Values


class Outcome(Response, Repeatability):
    """The counts are of what was used."""

    subjects: int
    speeds: int
    trials: int
    by_speed: dict[str, Iccs] = Field(default_factory=dict)
    notes: list[str]


class _Cells:
    """An outcome as subjects by speeds by trials, NaN where it is missing."""

    def __init__(self, study: Study, column: Values) -> None:
        speeds_m_s = study.speeds_m_s if study.is_speed_a_factor else np.zeros(len(column))
        found = [np.unique(labels, return_inverse=True) for labels in (study.subjects, speeds_m_s, study.trials)]
        self.levels, self._row_cells = [levels for levels, _ in found], tuple(indices for _, indices in found)
        self.values = np.full([len(levels) for levels in self.levels], np.nan)
        self.values[self._row_cells] = column
        self.kept = [np.ones(len(levels), bool) for levels in self.levels]
        self.notes: list[str] = []
        self._has_speeds = study.is_speed_a_factor

    def complete(self) -> Values:
        """Leave out a speed or trial that most subjects lack, then the subjects that lack any cell."""
        for axis, other in ((SPEED, TRIAL), (TRIAL, SPEED)):
            self.kept[axis] = np.isfinite(self.values).any(other).mean(SUBJECT) >= 0.5
            if rare := [self._name(axis, int(level)) for level in np.flatnonzero(~self.kept[axis])]:
                self.notes.append(f"Left out, as most subjects have no value there: {_some(rare)}.")
        is_gap = np.isnan(self.values) & np.outer(self.kept[SPEED], self.kept[TRIAL])
        self.kept[SUBJECT] = ~is_gap.any((SPEED, TRIAL))
        for subject in np.flatnonzero(~self.kept[SUBJECT]):
            gaps = [
                self._name(TRIAL, trial) + (f" at {self._name(SPEED, speed)}" if self._has_speeds else "")
                for speed, trial in np.argwhere(is_gap[subject])
            ]
            self.notes.append(f"Subject {self.levels[SUBJECT][subject]} is left out: no value for {_some(gaps)}.")
        return self.values[np.ix_(*self.kept)]

    def rows_used(self) -> Values:
        return np.asarray(np.all([kept[cells] for kept, cells in zip(self.kept, self._row_cells, strict=True)], 0))

    def _name(self, axis: int, level: int) -> str:
        return f"{self.levels[axis][level]:g} m/s" if axis == SPEED else f"trial {self.levels[axis][level]}"


def _some(names: list[str], most: int = 6) -> str:
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if len(names) > most else "")


def assess(study: Study) -> dict[str, Outcome]:
    outcomes = {name: _assess(study, column) for name, column in study.outcomes.items()}
    for name in filter(names_a_guess, outcomes):
        outcomes[name].notes.append(f"It is a guess, and no measurement. It needs {LACKS}.")
    return outcomes


def _assess(study: Study, column: Values) -> Outcome:
    if np.isnan(column).all():
        return Outcome(subjects=0, speeds=0, trials=0, notes=["It has no values."])
    cells = _Cells(study, column)
    values, notes = cells.complete(), cells.notes
    subjects, speeds, trials = values.shape
    if subjects < 2 or trials < 2 or not speeds:
        notes.append("It needs two or more subjects with the same two or more trials, at the same nominal speeds.")
        return Outcome(subjects=subjects, speeds=speeds, trials=trials, notes=notes)
    repeated, by_speed = repeatability(values), {}
    if study.is_speed_a_factor:
        speeds_m_s = cells.levels[SPEED][cells.kept[SPEED]]
        line = response(values, speeds_m_s, repeated)
        by_speed = {f"{speed_m_s:g}": intraclass(values[:, at]) for at, speed_m_s in enumerate(speeds_m_s)}
    else:
        rows = np.flatnonzero(cells.rows_used())
        line = trend(column[rows], study.speeds_m_s[rows])
        if line.slope is not None:
            notes.append("No trial was done at several speeds, so a change of speed between trials counts as error.")
    low, high = line.slope_ci
    if low is not None and high is not None and low <= 0 <= high:
        notes.append("Its slope cannot be told from zero, so it may detect no change of speed at all.")
    found = repeated.model_dump() | line.model_dump()
    return Outcome(**found, subjects=subjects, speeds=speeds, trials=trials, by_speed=by_speed, notes=notes)
