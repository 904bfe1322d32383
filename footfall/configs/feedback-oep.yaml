description: Feedback on oscillatory energy, from an inertial sensor on the lower back.
include: [feedback]

# OEP at least a tenth under the walker's own. It falls by itself as speed rises, so keep the belt's speed fixed.
# These figures are examples. The target is for the clinician or coach to choose.
settings:
  measure: {default: oep.oep_pct}
  target: {default: -10}
  tolerance: {default: 5}
  goal: {default: at_most}
  relative: {default: percent}
  smoothing_steps: {default: 5}
  belt_speed_m_s: {default: null, help: "Treadmill speed; 0 for overground."}
  sacrum_height_m: {default: null, help: "The sensor's height in standing. Overground, speed is estimated from it."}
  forward_axis: {default: null, help: "The sensor's axis that points forward, such as -z. Without it, it is found."}

nodes:
  gait:
    graph: trunk-imu
    belt_speed_m_s: $belt_speed_m_s
    sacrum_height_m: $sacrum_height_m
    forward_axis: $forward_axis
    publish: true
  feedback:
    step: gait.step
    stride: gait.stride
    symmetry: gait.symmetry
    oep: gait.oep
    effort: gait.effort
    exchange: gait.exchange
