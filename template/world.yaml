# yaml-language-server: $schema=node_modules/marsupial-robotics/schemas/world.json
version: 1
places:
  home: { x: 0 m, y: 0 m, heading: 0 deg }
  door: { x: 3 m, y: 1 m }
walls:
  - through: [{ x: -1, y: -2 }, { x: 4, y: -2 }, { x: 4, y: 2 }, { x: -1, y: 2 }]
    closed: true
