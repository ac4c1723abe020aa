version: 1
name: wheeled-manipulator
summary: The wheeled child, with an Arduino, a Hokuyo lidar, and a camera on an arm of DYNAMIXEL servos.
params:
  dev: /dev/manipulator # the folder of udev's links to its ports
drivers:
  arduino-bridge:
    port: $(dev)/board
    wheelTrack: 21 cm
    ticksPerMeter: 10000
    pins:
      pump: { kind: digital-output, pin: 8, holdsLoad: true }
      touch: { kind: digital-input, pin: 7, pullUp: true, inverted: true }
  hokuyo: { port: $(dev)/lidar, x: 9 cm }
  dynamixel:
    port: $(dev)/servos
    baud: 1000000
    arm:
      at: { x: -4 cm, z: 15 cm }
      linkage: parallel
      servos: { waist: { id: 1, zero: 90 deg }, shoulder: { id: 2 }, elbow: { id: 3 }, wrist: { id: 4 } }
    rename: { arm: joints }
  ffmpeg:
    source: $(dev)/camera
    arm: arm
    at: { x: -3 cm, z: 5 cm }
    tilt: -90 deg
    focalLength: 679
    period: 130 ms
    latency: 130 ms
devices:
  arm: { kind: arm, joints: joints, pump: pump, contact: { input: touch } }
limits: { speed: 0.5 m/s }
