version: 1
name: map-sites
summary: The robot of the mission map-sites, with an Arduino and an RPLIDAR over its centre.
params:
  dev: /dev/robot # the folder of udev's links to its ports
drivers:
  arduino-bridge: { port: $(dev)/board, wheelTrack: 30 cm, topSpeed: 0.8 m/s }
  rplidar: { port: $(dev)/lidar }
size: { length: 34 cm, width: 34 cm, height: 20 cm }
limits: { speed: 0.8 m/s }
