# Rolling ground over which "left-pusher" and "right-pusher" move a box, under the nominal conditions.
# It needs the params "terrain", "goalX" and "goalY".
version: 1
name: hills
link: { delay: 30 ms, loss: 2 % }
light: { floor: "#7d8f4e", sky: "#a8c8ee" }
physics: { step: 20 ms }
places:
  goal: { x: $goalX, y: $goalY }
referee: { kind: transport, load: box, pushers: [left-pusher, right-pusher], goal: { x: $goalX, y: $goalY } }

terrain:
  hills: { seed: $terrain, height: 1 m, shortest: 8 m, longest: 20 m }
  # Two hills of 37 deg bar the straight way to the second goal, (15, -10). They are there for any goal so far right.
  features:
    - { kind: mound, at: { x: 8, y: -7.4 }, radius: 2.5 m, height: "$(goalY <= -5 m ? 1.2 m : 0 m)" }
    - { kind: mound, at: { x: 9.6, y: -5 }, radius: 2.5 m, height: "$(goalY <= -5 m ? 1.2 m : 0 m)" }

items:
  box:
    at: { x: 0.6, y: 0 }
    size: { length: 68 cm, width: 2 m, height: 60 cm }
    colour: orange
    rigid: { mass: 30 kg, friction: 0.9, sideFriction: 0.8 }
    tags: # each a few millimetres and about a degree off where the mission says
      - { id: 0, size: 40 cm, at: { x: 34 cm, y: 40.4 cm, z: 29.7 cm }, roll: 0.8 deg }
      - { id: 1, size: 40 cm, at: { x: 34 cm, y: -39.7 cm, z: 30.4 cm }, roll: -0.6 deg }
      - { id: 2, size: 40 cm, at: { x: -34 cm, y: -0.4 cm, z: 30.3 cm }, facing: 180 deg, roll: -0.9 deg }
      - { id: 3, size: 16 cm, at: { x: -34 cm, y: 88.7 cm, z: 48.2 cm }, facing: 180 deg, roll: 0.7 deg }
      - { id: 4, size: 16 cm, at: { x: -34 cm, y: 68.2 cm, z: 47.8 cm }, facing: 180 deg, roll: -0.5 deg }
      - { id: 5, size: 16 cm, at: { x: -34 cm, y: -68.3 cm, z: 48.3 cm }, facing: 180 deg, roll: 1 deg }
      - { id: 6, size: 16 cm, at: { x: -34 cm, y: -89.2 cm, z: 48.1 cm }, facing: 180 deg, roll: -0.4 deg }
