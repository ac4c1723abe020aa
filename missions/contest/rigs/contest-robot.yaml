version: 1
name: contest-robot
summary: The competition robot, with an Arduino, two Marsupial boards on RS-485, an IMU and a camera.
params:
  dev: /dev/robot # the folder of udev's links to its ports
drivers:
  # The floor sensors are read with the encoders, twice on a line of 30 mm at 3 m/s. That needs a faster line than stock.
  arduino-bridge:
    port: $(dev)/board
    baud: 115200
    period: 5 ms
    wheelTrack: 40 cm
    topSpeed: 3.2 m/s
    lag: 50 ms
    pins:
      front: { kind: digital-input, pin: 7 }
      left: { kind: digital-input, pin: 8 }
      right: { kind: digital-input, pin: 11 }
  marsupial-board:
    port: $(dev)/bus
    wheels: false
    switches: false
    lift: { speed: 0.6 m/s, travel: 55 cm, step: 0.125 mm, platform: { x: 18 cm, y: 18 cm, length: 4 cm, width: 4 cm } }
    servo: { min: 0 deg, max: 180 deg, speed: 240 deg/s, centre: 0.6 ms }
    otherBoards:
      top:
        address: 2
        lift:
          {
            speed: 0.6 m/s,
            travel: 55 cm,
            step: 0.125 mm,
            platform: { x: 18 cm, y: -18 cm, length: 4 cm, width: 4 cm },
          }
        servo: {}
        contact: true
    rename: { lift: lower, servo: flipper, top-lift: upper, top-servo: jaw, top-contact: pad }
  witmotion: { port: $(dev)/imu, baud: 230400 } # set it to 200 Hz
  ffmpeg:
    source: $(dev)/camera
    at: { x: 15 cm, z: 90 cm }
    tilt: -33 deg
    width: 320
    height: 240
    focalLength: 240
    period: 33.333 ms
    latency: 33.333 ms
devices:
  floor:
    kind: floor
    sensors:
      front: { x: 28.87 mm, input: front }
      left: { x: -14.43 mm, y: 25 mm, input: left }
      right: { x: -14.43 mm, y: -25 mm, input: right }
  gripper:
    kind: gripper
    at: { x: 42 cm, z: 8 cm }
    lifts: [lower, upper]
    flip: { servo: flipper, arm: 24 cm }
    takes: 0.4 s # the jaws' 0.3 s, and time for the bus to bring word of the pad
    jaws: { servo: jaw, open: -30 deg, closed: 40 deg }
    holding: { input: pad }
limits: { speed: 3.2 m/s }
