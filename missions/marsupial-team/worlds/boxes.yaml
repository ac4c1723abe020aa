# A room 8 by 5 m with boxes, in which "manipulator" drives the loop of Zhao's thesis.
version: 1
name: boxes
places:
  home: &home { x: 0, y: 0 }
  A: &A { x: 400 cm, y: 0 }
  B: &B { x: 430 cm, y: 30 cm }
  C: &C { x: 470 cm, y: 70 cm }
  D: &D { x: 470 cm, y: 140 cm }
  E: &E { x: 25 cm, y: 140 cm }
referee: { kind: route, robot: manipulator, through: [*A, *B, *C, *D, *E, *home] }

walls:
  - through: [{ x: -1.6, y: -1.8 }, { x: 6.4, y: -1.8 }, { x: 6.4, y: 3.2 }, { x: -1.6, y: 3.2 }]
    closed: true
    colour: white

obstacles:
  - { at: { x: 1.3, y: 0.7 }, size: { length: 60 cm, width: 40 cm, height: 40 cm } }
  - { at: { x: 3.1, y: 0.72 }, heading: 15 deg, size: { length: 50 cm, width: 35 cm, height: 40 cm } }
  - { at: { x: 0.9, y: -0.9 }, heading: -20 deg, size: { length: 50 cm, width: 40 cm, height: 50 cm } }
  - { at: { x: 2.7, y: -0.85 }, size: { length: 80 cm, width: 40 cm, height: 50 cm } }
  - { at: { x: 5.1, y: -0.4 }, heading: 45 deg, size: { length: 70 cm, width: 40 cm, height: 40 cm } }
  - { at: { x: 5.6, y: 1.7 }, size: { length: 40 cm, width: 70 cm, height: 60 cm } }
  - { at: { x: 3.6, y: 2.3 }, heading: -10 deg, size: { length: 60 cm, width: 45 cm, height: 40 cm } }
  - { at: { x: 1.5, y: 2.25 }, size: { length: 70 cm, width: 40 cm, height: 50 cm } }
  - { at: { x: -0.8, y: 1 }, heading: 30 deg, size: { length: 40 cm, width: 50 cm, height: 40 cm } }
