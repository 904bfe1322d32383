description: Left and right force, foot events and step measures from one force plate.

settings:
  belt_speed_m_s: {default: null, help: "Treadmill speed; 0 for overground. Without it, treadmill lengths are null."}
  mass_kg: {default: null, help: "Body mass. Without it, it is measured."}
  calibration: {default: null, help: "A file from `footfall calibrate`. Without it, pace is a population guess."}

sources:
  plate:
    topic: force
    channels: [fz_n, cop_x_m, cop_y_m]
    rate_hz: 800
  # Optional. While its readings are fresh they override belt_speed_m_s.
  belt:
    topic: belt
    channels: []
    optional_channels: [speed_m_s, left_speed_m_s, right_speed_m_s]
    irregular: true

nodes:
  checked: {type: check_force, input: plate}
  # The centre of pressure is rightly missing in flight, so only a missing force is a gap.
  bridged: {type: bridge, input: checked, channels: [fz_n]}
  zeroed: {type: zero, input: bridged, channels: [fz_n]}
  feet: {type: force_split, input: zeroed}

  mass: {type: body_mass, force: zeroed, landings: feet.landings, mass_kg: $mass_kg}
  stances: {type: stance_force, supports: feet.supports, mass: mass, mass_kg: $mass_kg}
  steps: {type: steps, landings: feet.landings, mass: mass, belt: belt, belt_speed_m_s: $belt_speed_m_s}
  strides: {type: strides, steps: steps.step, stances: stances}
  symmetry: {type: symmetry, steps: steps.step, stances: stances}
  passes: {type: passes, footprints: steps.footprints}
  pace: {type: pace, stances: stances, mass: mass, mass_kg: $mass_kg, calibration: $calibration}
  cop: {type: cop_trace, input: zeroed}

  swings: {type: swings, input: zeroed, channels: [fz_n], least: 10}
  no_steps:
    type: expect_steps
    swings: swings
    steps: steps.step
    advice: "Is it jumping, or is the centre of pressure stuck, missing or not in metres?"

publish:
  grf_live: feet.live
  grf_final: feet.final
  cop: cop
  contact: feet.contacts
  step: steps.step
  stance: stances
  stride: strides
  pass: passes
  symmetry: symmetry
  body_mass: mass
  pace: pace
