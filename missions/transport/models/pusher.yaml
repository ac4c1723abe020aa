# A robot that pushes the item "box". Its grip is enough for half of that load on a hill, and not for all of it on the flat.
version: 1
name: pusher
size: { length: 50 cm, width: 60 cm, height: 30 cm }
colour: blue
rigid: { mass: 17.3 kg, friction: 1.4, sideFriction: 0.8 }
devices:
  base: { kind: base, track: 50 cm, topSpeed: 0.2 m/s, gainError: 1 %, noise: 3 %, lag: 0.1 s }
  tracker: { kind: tracker, target: box, positionNoise: 1 cm, angleNoise: 1 deg, period: 50 ms }
