version: 1
name: team-carrier
summary: The mother of a whole team, with a Marsupial board and a camera.
params:
  dev: /dev/mother # the folder of udev's links to her ports
drivers:
  marsupial-board:
    port: $(dev)/board
    wheelTrack: 45 cm
    lift: { levels: { floor: 0 cm, bay-1: 1 cm, bay-2: 17.6 cm, carrying: 3 cm } }
    switches: { resistors: { platform: 10000, bay-1: 4700, bay-2: 2200 } }
    servo: false
  ffmpeg:
    source: $(dev)/camera
    at: { x: 32.5 cm, z: 20 cm }
    tilt: -20 deg
    width: 1152
    height: 864
    focalLength: 904.07
    verticalFocalLength: 932.23
    principalPoint: { u: 569.08, v: 406.89 }
    period: 80 ms
    latency: 80 ms
limits: { speed: 0.8 m/s }
