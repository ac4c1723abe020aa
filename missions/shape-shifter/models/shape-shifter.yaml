# Three tracked modules that lie side by side, in a triangle or in a line, under the nominal conditions.
version: 1
name: shape-shifter
size: { length: 60 cm, width: 40 cm, height: 20 cm } # side by side
colour: orange

devices:
  base: { kind: base, track: 32 cm, topSpeed: 0.8 m/s, gainError: 0.5 %, noise: 5 %, lag: 0.1 s }
  odometry: { kind: odometry, radiusError: 2 %, slip: 2 %, period: 100 ms }
  gps: { kind: gps, error: 2 m, wanderTime: 1 min, period: 1 s }
  compass: { kind: compass, bias: 3 deg, noise: 1 deg }
  imu: { kind: imu, tiltNoise: 0.5 deg, period: 100 ms }
  current: { kind: current, running: 1.5 A, climbing: 3 A, blocked: 6 A, noise: 0.2 A }
  shaper:
    kind: shaper
    takes: 4 s
    shapes:
      side-by-side: { step: 10 cm, slope: 15 deg }
      triangle: { step: 20 cm, slope: 25 deg, size: { length: 70 cm, width: 55 cm, height: 30 cm } }
      line: { step: 30 cm, slope: 35 deg, size: { length: 120 cm, width: 16 cm, height: 20 cm } }
