"""From Motive's frames to the engine's topics, for as long as its descriptions and its up axis hold."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from footfall.engine.errors import FootfallError
from footfall.engine.streams import Rows
from footfall.sources.devices.axes import direction, rotation
from footfall.sources.devices.device import Message, Warnings
from footfall.sources.devices.natnet.described_plates import DescribedPlates, UnusablePlateError, up_shown_by
from footfall.sources.devices.natnet.descriptions import Descriptions
from footfall.sources.devices.natnet.frames import Frame
from footfall.sources.devices.natnet.named_markers import NamedMarkers
from footfall.sources.devices.natnet.numbered_markers import NumberedMarkers
from footfall.sources.devices.natnet.subsamples import Subsamples, sources_in, sources_with
from footfall.sources.devices.plates import Plates

USUAL_UP = "y"


@dataclass(frozen=True)
class Choices:
    """What the user has asked for."""

    forward: str = "x"
    up: str | None = None
    topics: Collection[str] = ("markers", "force")
    subject: str | None = None
    is_unlabelled: bool = False
    plate_names: Sequence[str] = ()
    is_force_inverted: bool = False
    plate_file: Plates | None = None

    def __post_init__(self) -> None:
        """A mistake shows now, not when Motive first answers."""
        direction(self.forward)
        if self.up is not None:
            rotation(self.forward, self.up)
        if self.subject is not None and self.is_unlabelled:
            raise FootfallError("--subject goes by labels, so it cannot go with --unlabelled.")
        if self.plate_file and (self.plate_names or self.is_force_inverted):
            raise FootfallError(
                "a plate file has its own names and signs, so --plate and --invert-force cannot go too."
            )


class Conversion:
    def __init__(self, choices: Choices, descriptions: Descriptions, told_up: str | None, warnings: Warnings) -> None:
        self.descriptions, self.told_up = descriptions, told_up
        self._choices, self._warnings = choices, warnings
        self._described_plates = [plate for _, plate in sorted(descriptions.plates.items())]
        self._are_plates_described = "force" in choices.topics and not choices.plate_file
        with np.errstate(all="ignore"):  # a corrupt value may be infinite
            turn = rotation(choices.forward, self._up())
            self._force = self._force_in(turn) if "force" in choices.topics else None
        self._named = NamedMarkers(descriptions, choices.subject, turn, warnings)
        self._numbered = NumberedMarkers(turn, warnings)

    def messages(self, frame: Frame, rate_hz: float) -> list[Message]:
        with np.errstate(all="ignore"):
            messages = self._markers(frame, rate_hz) if "markers" in self._choices.topics else []
            if self._are_plates_described and not frame.plates.keys() <= self.descriptions.plates.keys():
                self._warnings.tell("Motive sends a plate that it does not describe, so force is left out.")
            elif self._force:
                subsamples, plates = self._force
                messages += [each for block in subsamples.blocks(frame, rate_hz) for each in plates.convert(block)]
        return messages

    def _markers(self, frame: Frame, rate_hz: float) -> list[Message]:
        named = [] if self._choices.is_unlabelled else self._named.convert(frame, rate_hz)
        return named if named or self._choices.subject is not None else self._numbered.convert(frame, rate_hz)

    def _up(self) -> str:
        given, shown = self._choices.up, up_shown_by(self._described_plates)
        up = (given or self.told_up or shown or USUAL_UP).strip().lower().removeprefix("+")
        if shown and shown != up[-1] and self._are_plates_described:
            raise FootfallError(f"Motive's plates are not level with {up} up. By their corners, give --up {shown}.")
        if self.told_up and up != self.told_up:
            self._warnings.tell(f"Motive says that {self.told_up} is up, not {up}. If so, give --up {self.told_up}.")
        if not (given or self.told_up or shown):
            self._warnings.tell("Motive does not say which axis is up, so y is taken. If it streams z up, give --up z.")
        return up

    def _force_in(self, turn: Rows) -> tuple[Subsamples, Plates | DescribedPlates] | None:
        """Plates that cannot be used do not stand in the way of markers."""
        choices, warnings = self._choices, self._warnings
        if choices.plate_file and (sources := sources_with(choices.plate_file.inputs, self.descriptions)):
            return Subsamples(sources, warnings), choices.plate_file
        if choices.plate_file or not self._described_plates:
            if choices.plate_file or choices.plate_names or "markers" not in choices.topics:
                warnings.tell("Motive has no force plates switched on, so there is no force.")
            return None
        try:
            plates = DescribedPlates(
                self._described_plates, choices.plate_names, turn, choices.is_force_inverted, warnings
            )
        except UnusablePlateError as error:
            warnings.tell(f"{error}, so force is left out. Set it up in Motive, or describe it with --plates FILE.")
            return None
        return Subsamples([each for each in sources_in(self.descriptions) if each.is_plate], warnings), plates
