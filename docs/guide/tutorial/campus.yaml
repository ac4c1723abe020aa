version: 1
places:
  depot: { x: 0 m, y: 0 m, heading: 0 deg }
  socket: { x: 2 m, y: 2 m }
  library: { x: 5 m, y: 0 m }
  canteen: { x: 5 m, y: 4 m }
  workshop: { x: 2 m, y: 6 m }
  lab: { x: -1 m, y: 4 m }
chargers:
  - { at: socket, fillsIn: 2 min }
