version: 1
name: shape-shift
summary: The shape-shifter, with a Marsupial board, a GPS receiver, a compass, an IMU and two DYNAMIXEL servos.
params:
  dev: /dev/robot # the folder of udev's links to its ports
drivers:
  marsupial-board:
    port: $(dev)/board
    wheelTrack: 32 cm
    lift: false
    switches: false
    servo: false
    analog: { fullScale: 5 }
  gps: { driver: nmea, port: $(dev)/gps, gives: [gps] }
  compass: { driver: nmea, port: $(dev)/compass, gives: [compass] }
  witmotion: { port: $(dev)/imu }
  dynamixel:
    port: $(dev)/servos
    servos:
      front: { id: 1, tolerance: 5 deg }
      rear: { id: 2, tolerance: 5 deg }
devices:
  current: { kind: current, input: analog, zero: 2.5, perAmpere: 0.1 } # an ACS712 for 20 A
  shaper:
    kind: shaper
    takes: 4 s
    shapes:
      side-by-side: { step: 10 cm, slope: 15 deg }
      triangle: { step: 20 cm, slope: 25 deg, size: { length: 70 cm, width: 55 cm, height: 30 cm } }
      line: { step: 30 cm, slope: 35 deg, size: { length: 120 cm, width: 16 cm, height: 20 cm } }
    joints:
      front: { side-by-side: 90 deg, triangle: 90 deg, line: 0 deg }
      rear: { side-by-side: 90 deg, triangle: -30 deg, line: 0 deg }
    jam: [front-blocked, rear-blocked]
limits: { speed: 0.8 m/s }
