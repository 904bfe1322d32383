# Six plates of 1.5 x 0.78 m, end to end, each on four vertical sensors.
#
# The gains and places are made up: put in your own. Gains are newtons per volt, in the order of the channels.
# A place is where the sensor itself sits, in metres: x from the start of the walkway, y to the left of its middle.
# These channels are single-ended, so they need --wiring rse or nrse.
plates:
  plate1:
    type: vertical
    channels: [Dev1/ai0:3]
    gains: [250, 250, 250, 250]
    sensors_m: [[0.05, 0.34], [1.45, 0.34], [1.45, -0.34], [0.05, -0.34]]
  plate2:
    type: vertical
    channels: [Dev1/ai4:7]
    gains: [250, 250, 250, 250]
    sensors_m: [[1.55, 0.34], [2.95, 0.34], [2.95, -0.34], [1.55, -0.34]]
  plate3:
    type: vertical
    channels: [Dev1/ai8:11]
    gains: [250, 250, 250, 250]
    sensors_m: [[3.05, 0.34], [4.45, 0.34], [4.45, -0.34], [3.05, -0.34]]
  plate4:
    type: vertical
    channels: [Dev1/ai12:15]
    gains: [250, 250, 250, 250]
    sensors_m: [[4.55, 0.34], [5.95, 0.34], [5.95, -0.34], [4.55, -0.34]]
  plate5:
    type: vertical
    channels: [Dev1/ai16:19]
    gains: [250, 250, 250, 250]
    sensors_m: [[6.05, 0.34], [7.45, 0.34], [7.45, -0.34], [6.05, -0.34]]
  plate6:
    type: vertical
    channels: [Dev1/ai20:23]
    gains: [250, 250, 250, 250]
    sensors_m: [[7.55, 0.34], [8.95, 0.34], [8.95, -0.34], [7.55, -0.34]]
