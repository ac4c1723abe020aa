# A room of 12 x 10 m with 28 corners: 16 of its walls, and 12 of three cabinets.
version: 1
name: corner-room
walls:
  - closed: true
    through:
      - { x: 0, y: 0 }
      - { x: 4, y: 0 }
      - { x: 4, y: 1.5 }
      - { x: 6, y: 1.5 }
      - { x: 6, y: 0 }
      - { x: 12, y: 0 }
      - { x: 12, y: 3.5 }
      - { x: 10.4, y: 3.5 }
      - { x: 10.4, y: 5.8 }
      - { x: 12, y: 5.8 }
      - { x: 12, y: 8.4 }
      - { x: 9, y: 8.4 }
      - { x: 9, y: 10 }
      - { x: 2.2, y: 10 }
      - { x: 2.2, y: 8 }
      - { x: 0, y: 8 }
obstacles:
  - { at: { x: 2.8, y: 4.6 }, size: { length: 1.6 m, width: 2 m, height: 1 m } }
  - { at: { x: 8.1, y: 4 }, size: { length: 1.2 m, width: 1.4 m, height: 1 m } }
  - { at: { x: 5.9, y: 7.4 }, size: { length: 2.4 m, width: 1.2 m, height: 1 m } }
referee: { kind: site-map, robot: robot, atLeast: 20, within: 25 cm }
