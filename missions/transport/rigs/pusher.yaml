version: 1
name: pusher
summary: A robot that pushes the box, with a Marsupial board and a camera on a mast.
params:
  dev: /dev/pusher # the folder of udev's links to its ports
drivers:
  marsupial-board:
    { port: $(dev)/board, wheelTrack: 50 cm, topSpeed: 0.2 m/s, lift: false, switches: false, servo: false }
  ffmpeg:
    source: $(dev)/camera
    at: { x: -20 cm, z: 70 cm }
    tilt: -12 deg
    width: 320
    height: 240
    focalLength: 160
    period: 0.5 s
    latency: 0.1 s
limits: { speed: 0.2 m/s }
