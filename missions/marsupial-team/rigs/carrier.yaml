version: 1
name: carrier
summary: The mother of one scout, with a Marsupial board and a Hokuyo lidar.
params:
  dev: /dev/mother # the folder of udev's links to her ports
drivers:
  marsupial-board:
    port: $(dev)/board
    wheelTrack: 45 cm
    lift: { levels: { floor: 0 cm, bay: 10 cm } }
    switches: { resistors: { platform: 10000, bay: 4700 } }
    servo: false
  hokuyo: { port: $(dev)/lidar, x: 25 cm }
limits: { speed: 0.8 m/s }
