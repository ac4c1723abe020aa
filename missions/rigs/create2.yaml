version: 1
name: create2
summary: An iRobot Create 2 on its USB cable.
params:
  port: /dev/ttyUSB0
drivers:
  create2: { port: $port }
size: { length: 34 cm, width: 34 cm, height: 9 cm }
limits: { speed: 0.5 m/s, turnRate: 180 deg/s, acceleration: 1 m/s^2 }
