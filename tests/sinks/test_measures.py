"""The catalogue that every view reads."""

import msgpack
import pytest

from footfall.engine.measures import Catalogue, Measure, measure_of
from footfall.engine.streams import Schema
from footfall.live.measures import published_measures


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("knee_speed_rad_s", Measure("Knee speed", unit="rad/s")),
        ("moment_n_m", Measure("Moment", unit="N·m")),
        ("ankle_stiffness_n_m", Measure("Ankle stiffness", unit="N/m")),
        ("braking_impulse_n_s", Measure("Braking impulse", unit="N·s")),
        ("left_EMG", Measure("Left EMG", unit="")),
    ],
)
def test_a_field_with_no_declaration_is_described_by_its_name(name, expected):
    assert measure_of(name, {}) == expected


@pytest.mark.parametrize(("declared", "unit"), [(None, "m"), ("ft", "ft"), ("", "")])
def test_a_declared_unit_comes_before_the_names_ending(declared, unit):
    assert measure_of("reach_m", {"reach_m": Measure("Far", "Out.", unit=declared)}) == Measure(
        "Far", "Out.", unit=unit
    )


def test_a_field_takes_its_own_measure_or_else_its_namesakes():
    def declaring(**names):
        return Schema(list(names), measures={field: Measure(name) for field, name in names.items()})

    topics = {"first": declaring(speed_m_s="One"), "second": declaring(speed_m_s="Two")}
    topics["bare"] = Schema(["speed_m_s", "inner", "step_length_m", "measure"], labels={"measure": ["step.judged"]})
    sent = published_measures(topics, [declaring(speed_m_s="Three", inner="Within", judged="Aim")]).as_message()
    catalogue = Catalogue.from_message(msgpack.unpackb(msgpack.packb(sent)))
    assert [catalogue.declared_for(topic)["speed_m_s"].name for topic in topics] == ["One", "Two", "One"]
    bare = catalogue.declared_for("bare")
    assert (bare["inner"].name, bare["judged"].name) == ("Within", "Aim")
    assert bare["step_length_m"].cues == ("Step longer", "Step shorter")
