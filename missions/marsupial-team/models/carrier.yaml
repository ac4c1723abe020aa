# The mother. A child drives onto her lowered platform, is lifted to the bay's level, and drives in.
version: 1
name: carrier
size: { length: 65 cm, width: 50 cm, height: 45 cm }
colour: "#6e6e6e"

bays:
  bay: { level: 10 cm, width: 19 cm, depth: 20 cm, height: 18 cm }

points:
  entrance: { x: 32.5 cm, z: 10 cm }

markers:
  # Its centre is 23 cm above a scout's camera, and its upright boundary bisects the entrance.
  - at: { x: 32.5 cm, z: 38 cm }
    width: 16 cm
    height: 12 cm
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
  laser: { kind: laser, at: { x: 25 cm, z: 47 cm }, noise: 1 cm, dropouts: 1 %, standby: true }
  lift:
    kind: lift
    speed: 5 cm/s
    travel: 25 cm
    levels: { floor: 0 cm, bay: 10 cm }
    platform: { x: 45 cm, length: 25 cm, width: 25 cm }
  switches:
    kind: switches
    switches:
      # Closes when a nose is 5 cm from the entrance, which puts a whole scout on the platform.
      platform: { lift: lift, at: { x: 37 cm }, size: { length: 1 cm, width: 10 cm, height: 2 cm } }
      # Closes 1.5 cm before the back wall, which puts a whole scout in the bay.
      bay: { at: { x: 13.25 cm, z: 10 cm }, size: { length: 1.5 cm, width: 10 cm, height: 5 cm } }
