version: 1
name: marsupial-board
summary: The carrier behind one Marsupial board, with wheels, a lift, two switches and a servo.
params:
  port: /dev/ttyACM0
  wheelTrack: 45 cm
  ticksPerMeter: 5000
drivers:
  marsupial-board: { port: $port, wheelTrack: $wheelTrack, ticksPerMeter: $ticksPerMeter }
size: { length: 65 cm, width: 50 cm, height: 45 cm }
limits: { speed: 0.8 m/s, turnRate: 180 deg/s, acceleration: 1 m/s^2 }
