"""Which recordings are one person's visits, and which part of each is compared."""

from collections.abc import Callable, Sequence
from pathlib import Path

from footfall.engine.errors import FootfallError, as_argument
from footfall.engine.people import identity
from footfall.engine.runtime.scheduler import Engine
from footfall.engine.text_files import naming
from footfall.study.measures import HEADLINES, Headline
from footfall.study.progress.reading import analysed_again, as_published
from footfall.study.progress.visit import Visit
from footfall.study.statistics.change import FEWEST_VALUES

Warn = Callable[[str], None]

SYSTEM_FILES = ("thumbs.db", "desktop.ini")
WHOLE, BASELINE = "the whole of each visit", "each visit's baseline phase"


def visits_at(paths: Sequence[Path], warn: Warn, prepare: Callable[[Engine], None], reanalyse: bool) -> list[Visit]:
    """Oldest first. `paths` are one person's folder, or recordings. One that is unfit is left out, with a warning."""
    visits: list[Visit] = []
    for path in (file for each in paths for file in (_files_in(each) if each.is_dir() else [each])):
        try:
            visits.append(as_published(path))
        except FootfallError as error:
            warn(f"Left out: {error}")
    visits.sort(key=lambda visit: visit.began)
    if len(paths) == 1 and paths[0].is_dir():
        visits = _of_one_person(visits, paths[0].resolve().name, warn)
    visits = [_by_todays_methods(visit, warn, prepare, reanalyse) for visit in _each_once(visits, warn)]
    visits = _having(visits, lambda visit: bool(_longest(visit)), "it has no steps, or only flagged ones.", warn)
    if not visits:
        raise FootfallError(f"{', '.join(map(str, paths))}: there is no visit to show.")
    return visits


def like_with_like(visits: list[Visit], phase: str | None, whole: bool, warn: Warn) -> tuple[list[Visit], str]:
    """Each visit cut down to the part that is compared, and that part in words."""
    if phase is not None:
        parts = [visit.within(visit.phases_called(phase)) for visit in visits]
        if not any(map(_longest, parts)):
            names = ", ".join(dict.fromkeys(each.name for visit in visits for each in visit.phases))
            offer = f"The phases are {names}." if names else "None was recorded with a protocol."
            raise FootfallError(f"no visit has steps in a phase '{phase}'. {offer}")
        cause = f"it has no steps in a phase '{phase}'."
        return _having(parts, lambda part: bool(_longest(part)), cause, warn), f"the phase '{phase}' of each visit"
    if whole:
        return visits, WHOLE
    parts = [visit.within(visit.baseline_phases) for visit in visits]
    lacking = [part.path.name for part in parts if _longest(part) < FEWEST_VALUES]
    if not lacking:
        return parts, BASELINE
    if usable := [part for part in parts if part.path.name not in lacking]:
        name = usable[-1].phases[usable[-1].baseline_phases[0]].name
        warn(
            f"Whole visits are compared, training included, as there is no baseline phase in {', '.join(lacking)}. "
            f"To compare the others' baselines, give --phase {as_argument(name)}."
        )
    return visits, WHOLE


def measures_of(visits: list[Visit]) -> list[Headline]:
    """The usual ones or, for a graph with none of them, all that it has."""
    usual = [each for each in HEADLINES if any(visit.series(each) for visit in visits)]
    return usual or list(dict.fromkeys(each for visit in visits for each in visit.measures))


def _longest(visit: Visit) -> int:
    """The most values that any measure has."""
    found = ((visit.series(each), each.field) for each in measures_of([visit]))
    return max((len(series.values(name)) for series, name in found if series), default=0)


def _files_in(folder: Path) -> list[Path]:
    with naming(folder):
        entries = sorted(
            each for each in folder.iterdir() if each.name[0] != "." and each.name.lower() not in SYSTEM_FILES
        )
        codes = [each.name for each in entries if each.is_dir() and any(each.glob("*.mcap"))]
    if codes and not any(each.suffix == ".mcap" for each in entries):
        raise FootfallError(f"{folder} holds people's folders. Name one, such as {folder / codes[0]}.")
    return [each for each in entries if each.is_file() or each.is_symlink()]


def _having(visits: list[Visit], is_fit: Callable[[Visit], bool], cause: str, warn: Warn) -> list[Visit]:
    kept = []
    for visit in visits:
        if is_fit(visit):
            kept.append(visit)
        else:
            warn(f"Left out: {visit.path}: {cause}")
    return kept


def _of_one_person(visits: list[Visit], folder: str, warn: Warn) -> list[Visit]:
    """The person whom the folder is named for or, if it was renamed, the only one in it."""
    codes = {identity(visit.person) for visit in visits if visit.person}
    if identity(folder) not in codes:
        if len(codes) > 1:
            named = ", ".join(sorted({visit.person for visit in visits if visit.person}))
            raise FootfallError(f"the folder '{folder}' has recordings of {named}. Name one person's files.")
        return visits
    others = [visit for visit in visits if visit.person and identity(visit.person) != identity(folder)]
    for visit in others:
        warn(f"Left out: {visit.path}: it is of {visit.person}, not {folder}. To use it, name the files one by one.")
    return [visit for visit in visits if not any(visit is other for other in others)]


def _each_once(visits: list[Visit], warn: Warn) -> list[Visit]:
    first: dict[object, Visit] = {}
    for visit in visits:
        if (kept := first.setdefault(visit.began, visit)) is not visit:
            warn(f"Left out: {visit.path}: it is a copy of {kept.path.name}.")
    return list(first.values())


def _by_todays_methods(visit: Visit, warn: Warn, prepare: Callable[[Engine], None], always: bool) -> Visit:
    if visit.has_todays_methods and not always:
        return visit
    try:
        return analysed_again(visit, prepare)
    except FootfallError as error:
        warn(
            f"{visit.path.name} has the results that footfall {visit.release} gave on the day, whose methods may "
            f"differ. It cannot be analysed again: {error}"
        )
        return visit
