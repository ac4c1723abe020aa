# The mother of a whole team: two scouts in stacked bays, and the manipulator on her platform.
version: 1
name: team-carrier
size: { length: 65 cm, width: 50 cm, height: 45 cm }
colour: "#6e6e6e"

bays:
  bay-1: { level: 1 cm, width: 19 cm, depth: 20 cm, height: 16.3 cm }
  bay-2: { level: 17.6 cm, width: 19 cm, depth: 20 cm, height: 16.3 cm }

points:
  entrance: { x: 32.5 cm, z: 1 cm }

markers:
  # Above the upper bay, with its centre 24 cm above a scout's camera.
  - at: { x: 32.5 cm, z: 39 cm }
    width: 16 cm
    height: 10 cm
    colours:
      - [red, green]
      - [green, red]
    errors:
      roll: { within: 1 deg }
      lean: { within: 1 deg }
      facing: { within: 1 deg }
      sideways: { within: 2 mm }

devices:
  base:
    kind: base
    track: 45 cm
    topSpeed: 0.8 m/s
    gainError: 0.5 %
    noise: 5 %
    lag: 0.1 s
    errors:
      deadBand: { between: [0 cm/s, 1.5 cm/s] }
      gain: { within: 2 % }
      reverseGain: { within: 1 % }
      platformGain: { within: 0.5 % }
      speed: { between: [-15 %, 10 %] }
      track: { between: [0 %, 30 %] }
      lag: { between: [-50 %, 100 %] }
      lagMismatch: { within: 20 % }
  camera:
    kind: camera
    at: { x: 32.5 cm, z: 20 cm }
    tilt: -20 deg
    width: 1152
    height: 864
    focalLength: 904.07
    verticalFocalLength: 932.23
    principalPoint: { u: 569.08, v: 406.89 }
    period: 80 ms
    latency: 80 ms # one frame
    noise: 4
    yawError: 1 deg
    errors:
      roll: { within: 2 deg }
      tilt: { within: 2 deg }
      at: { y: { within: 2 mm } }
      focalLength: { within: 3 % }
      principalPoint: { within: 8 }
      k1: { between: [-0.1, 0] }
      latency: { within: 30 % }
  lift:
    kind: lift
    speed: 5 cm/s
    travel: 25 cm
    homing: true
    levels: { floor: 0 cm, bay-1: 1 cm, bay-2: 17.6 cm, carrying: 3 cm }
    platform: { x: 45 cm, length: 25 cm, width: 25 cm }
  switches:
    kind: switches
    switches:
      # Closed while a child covers the line 4 to 5 cm from the entrance.
      platform: { lift: lift, at: { x: 37 cm }, size: { length: 1 cm, width: 10 cm, height: 2 cm } }
      # Each closes 1.5 cm before the back wall, which puts a whole scout in the bay.
      bay-1: { at: { x: 13.25 cm, z: 1 cm }, size: { length: 1.5 cm, width: 10 cm, height: 5 cm } }
      bay-2: { at: { x: 13.25 cm, z: 17.6 cm }, size: { length: 1.5 cm, width: 10 cm, height: 5 cm } }
    ladder: { pullUp: 10000, resistors: { platform: 10000, bay-1: 4700, bay-2: 2200 }, tolerance: 1 % }
