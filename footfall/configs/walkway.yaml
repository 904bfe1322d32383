description: The force graph on a walkway of six plates of 1.5 x 0.78 m, end to end. Copy it for another layout.

settings:
  mass_kg: {default: null, help: "Body mass. Without it, it is measured."}
  calibration: {default: null, help: "A file from `footfall calibrate`. Without it, pace is a population guess."}

sources:
  # Each plate gives its centre of pressure from its own middle, in the lab's axes.
  plates:
    topic: force
    rate_hz: 800
    channels: [
      plate1_fz_n, plate1_cop_x_m, plate1_cop_y_m,
      plate2_fz_n, plate2_cop_x_m, plate2_cop_y_m,
      plate3_fz_n, plate3_cop_x_m, plate3_cop_y_m,
      plate4_fz_n, plate4_cop_x_m, plate4_cop_y_m,
      plate5_fz_n, plate5_cop_x_m, plate5_cop_y_m,
      plate6_fz_n, plate6_cop_x_m, plate6_cop_y_m,
    ]

nodes:
  checked: {type: check_force, input: plates}
  # Each plate is zeroed by itself: the offset of an empty one, metres away, would pull the centre of pressure.
  zeroed1: {type: zero, input: checked, channels: [plate1_fz_n]}
  zeroed2: {type: zero, input: zeroed1, channels: [plate2_fz_n]}
  zeroed3: {type: zero, input: zeroed2, channels: [plate3_fz_n]}
  zeroed4: {type: zero, input: zeroed3, channels: [plate4_fz_n]}
  zeroed5: {type: zero, input: zeroed4, channels: [plate5_fz_n]}
  zeroed6: {type: zero, input: zeroed5, channels: [plate6_fz_n]}
  total:
    type: total_force
    input: zeroed6
    plates:
      plate1: {x_m: 0.75}
      plate2: {x_m: 2.25}
      plate3: {x_m: 3.75}
      plate4: {x_m: 5.25}
      plate5: {x_m: 6.75}
      plate6: {x_m: 8.25}
  gait: {graph: force, plate: total, belt_speed_m_s: 0, mass_kg: $mass_kg, calibration: $calibration, publish: true}
