version: 1
name: tracked-scout
summary: The scout, with a Marsupial board and a camera on its servo.
params:
  dev: /dev/scout # the folder of udev's links to its ports
drivers:
  marsupial-board:
    port: $(dev)/board
    wheelTrack: 15 cm
    topSpeed: 0.5 m/s
    lift: false
    switches: false
    rename: { servo: pan }
  ffmpeg:
    source: $(dev)/camera
    at: { x: 8 cm, z: 15 cm }
    pan: pan
    tilt: 15 deg
    focalLength: 679
    period: 130 ms
    latency: 130 ms
limits: { speed: 0.5 m/s }
