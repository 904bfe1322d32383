# footfall run examples/ordinary-treadmill.yaml --set treadmill=C0:00:00:00:00:02 --set left=D4:22:CD:00:00:0A --set right=D4:22:CD:00:00:0B
#
# Needs a treadmill with Bluetooth FTMS, and a Movella DOT fixed firmly to each shoe, any way round.
#   1. Close every app that is connected to them. `footfall adapter ftms` lists the treadmills that are heard.
#   2. Switch on one sensor, and `footfall adapter dot` gives its address. Mark it, and do the same for the other.
#   3. Put those addresses in the command above, or in place of `null` below. Stand for a few seconds, and walk.
description: Feedback on stride length from an ordinary treadmill and a sensor on each shoe.

# Each sensor has its own clock, so prefer measures that need one foot at a time, such as stance.contact_time_s, to step times.
# These figures are examples. The target is for the clinician or coach to choose.
include:
  feedback: {measure: stride.stride_length_m, relative: percent, target: 5, goal: at_least, smoothing_steps: 3}

settings:
  treadmill: {default: null, help: "The treadmill's Bluetooth address."}
  left: {default: null, help: "The address of the sensor on the left shoe."}
  right: {default: null, help: "The address of the sensor on the right shoe."}

adapters:
  treadmill: {device: ftms, address: $treadmill} # it only reads, and cannot move the belt
  left: {device: dot, address: $left, topic: shoe_left, configure_hz: 60}
  right: {device: dot, address: $right, topic: shoe_right, configure_hz: 60}
  # For heart rate too, with an address that `footfall adapter heart-rate` lists:
  # strap: {device: heart-rate, address: "C0:00:00:00:00:01"}

sources:
  strap: {topic: heart_rate, channels: [heart_rate_bpm], irregular: true}

nodes:
  # It is given no belt speed to fall back on. If the treadmill goes quiet, lengths and their feedback stop.
  gait: {graph: shoe-imu, publish: true}

publish:
  heart_rate: strap
