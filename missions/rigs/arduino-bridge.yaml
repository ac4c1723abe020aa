version: 1
name: arduino-bridge
summary: Two wheels behind an Arduino with ros_arduino_bridge. Measure wheelTrack and ticksPerMeter.
params:
  port: /dev/ttyACM0
  wheelTrack: 22 cm
  ticksPerMeter: 5000
drivers:
  arduino-bridge: { port: $port, wheelTrack: $wheelTrack, ticksPerMeter: $ticksPerMeter }
limits: { speed: 0.5 m/s, turnRate: 180 deg/s, acceleration: 1 m/s^2 }
