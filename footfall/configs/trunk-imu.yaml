description: Foot strikes, steps, oscillatory energy and effort from an inertial sensor on the lower back.

settings:
  belt_speed_m_s: {default: null, help: "Treadmill speed; 0 for overground. Without it, speed is estimated."}
  sacrum_height_m: {default: null, help: "The sensor's height in standing. Without it, speed cannot be estimated."}
  forward_axis: {default: null, help: "The sensor's axis that points forward, such as -z. Without it, it is found."}

sources:
  sensor:
    topic: trunk_imu
    channels: [acc_x_m_s2, acc_y_m_s2, acc_z_m_s2]
    optional_channels: [gyr_x_rad_s, gyr_y_rad_s, gyr_z_rad_s]
    rate_hz: 100
  # Optional. While its readings are fresh they override belt_speed_m_s.
  belt:
    topic: belt
    channels: []
    optional_channels: [speed_m_s, left_speed_m_s, right_speed_m_s]
    irregular: true

nodes:
  checked: {type: check_imu, input: sensor, fastest_turn_rad_s: 8}
  sound: {type: check_signal, input: checked, channels: [acc_x_m_s2, acc_y_m_s2, acc_z_m_s2], spike: 30}
  # Bridged apart, so that a sensor with no gyroscope is not one long gap.
  acc_bridged: {type: bridge, input: sound, max_gap_s: 0.04, channels: [acc_x_m_s2, acc_y_m_s2, acc_z_m_s2]}
  bridged: {type: bridge, input: acc_bridged, max_gap_s: 0.04}
  tilt: {type: tilt, input: bridged}
  motion: {type: body_axes, input: tilt, forward_axis: $forward_axis}

  strikes: {type: trunk_strikes, input: motion}
  steps:
    type: trunk_steps
    motion: motion
    footfalls: strikes.footfalls
    belt: belt
    belt_speed_m_s: $belt_speed_m_s
    sacrum_height_m: $sacrum_height_m
  strides: {type: strides, steps: steps.step}
  symmetry: {type: symmetry, steps: steps.step, compare_lengths: false}

  loops: {type: trunk_loops, motion: motion, strides: steps.steady, sacrum_height_m: $sacrum_height_m}
  oep: {type: oep, loops: loops}
  mean_oep: {type: mean_oep, input: oep}
  points: {type: loop_points, loops: loops}
  effort: {type: effort, loops: loops}
  exchange: {type: exchange, loops: loops}

  swings: {type: swings, input: acc_bridged, channels: [acc_x_m_s2, acc_y_m_s2, acc_z_m_s2], least: 0.3}
  no_steps:
    type: expect_steps
    swings: swings
    steps: strikes.contacts
    patience_s: 4
    advice: "Check that the sensor is firmly on the lower back, and give `forward_axis`."

publish:
  acceleration: motion
  contact: strikes.contacts
  step: steps.step
  stride: strides
  symmetry: symmetry
  steady_stride: steps.steady
  oep: oep
  mean_oep: mean_oep
  loop: points
  effort: effort
  exchange: exchange
