# Two halls of 20 x 24 m with racks, three doors of 1.1 m between them, and six chargers along the north wall.
version: 1
walls:
  - { through: [{ x: 0, y: 0 }, { x: 40, y: 0 }, { x: 40, y: 24 }, { x: 0, y: 24 }], closed: true }
  - { through: [{ x: 20, y: 0 }, { x: 20, y: 5.4 }] }
  - { through: [{ x: 20, y: 6.6 }, { x: 20, y: 11.4 }] }
  - { through: [{ x: 20, y: 12.6 }, { x: 20, y: 17.4 }] }
  - { through: [{ x: 20, y: 18.6 }, { x: 20, y: 24 }] }
obstacles:
  - { at: { x: 6.5, y: 6 }, size: { length: 3, width: 1, height: 2 } }
  - { at: { x: 11.5, y: 6 }, size: { length: 3, width: 1, height: 2 } }
  - { at: { x: 6.5, y: 10 }, size: { length: 3, width: 1, height: 2 } }
  - { at: { x: 11.5, y: 10 }, size: { length: 3, width: 1, height: 2 } }
  - { at: { x: 6.5, y: 14 }, size: { length: 3, width: 1, height: 2 } }
  - { at: { x: 11.5, y: 14 }, size: { length: 3, width: 1, height: 2 } }
  - { at: { x: 6.5, y: 18 }, size: { length: 3, width: 1, height: 2 } }
  - { at: { x: 11.5, y: 18 }, size: { length: 3, width: 1, height: 2 } }
  - { at: { x: 27.5, y: 7 }, size: { length: 3, width: 1, height: 2 } }
  - { at: { x: 32.5, y: 7 }, size: { length: 3, width: 1, height: 2 } }
  - { at: { x: 27.5, y: 12 }, size: { length: 3, width: 1, height: 2 } }
  - { at: { x: 32.5, y: 12 }, size: { length: 3, width: 1, height: 2 } }
  - { at: { x: 27.5, y: 17 }, size: { length: 3, width: 1, height: 2 } }
  - { at: { x: 32.5, y: 17 }, size: { length: 3, width: 1, height: 2 } }
places:
  shelf-1: { x: 6, y: 7.3 }
  shelf-2: { x: 9, y: 7.3 }
  shelf-3: { x: 12, y: 7.3 }
  shelf-4: { x: 6, y: 11.3 }
  shelf-5: { x: 9, y: 11.3 }
  shelf-6: { x: 12, y: 11.3 }
  shelf-7: { x: 6, y: 15.3 }
  shelf-8: { x: 9, y: 15.3 }
  shelf-9: { x: 12, y: 15.3 }
  shelf-10: { x: 6, y: 19.3 }
  shelf-11: { x: 9, y: 19.3 }
  shelf-12: { x: 12, y: 19.3 }
  bay-1: { x: 27, y: 8.3 }
  bay-2: { x: 30, y: 8.3 }
  bay-3: { x: 33, y: 8.3 }
  bay-4: { x: 27, y: 13.3 }
  bay-5: { x: 30, y: 13.3 }
  bay-6: { x: 33, y: 13.3 }
  bay-7: { x: 27, y: 18.3 }
  bay-8: { x: 30, y: 18.3 }
  bay-9: { x: 33, y: 18.3 }
  charger-1: { x: 4, y: 23.55, heading: 90 deg }
  charger-2: { x: 10, y: 23.55, heading: 90 deg }
  charger-3: { x: 16, y: 23.55, heading: 90 deg }
  charger-4: { x: 24, y: 23.55, heading: 90 deg }
  charger-5: { x: 30, y: 23.55, heading: 90 deg }
  charger-6: { x: 36, y: 23.55, heading: 90 deg }
tags:
  - { id: 7, size: 12 cm, at: { x: 4, y: 23.94, z: 40 cm }, facing: -90 deg }
  - { id: 7, size: 12 cm, at: { x: 10, y: 23.94, z: 40 cm }, facing: -90 deg }
  - { id: 7, size: 12 cm, at: { x: 16, y: 23.94, z: 40 cm }, facing: -90 deg }
  - { id: 7, size: 12 cm, at: { x: 24, y: 23.94, z: 40 cm }, facing: -90 deg }
  - { id: 7, size: 12 cm, at: { x: 30, y: 23.94, z: 40 cm }, facing: -90 deg }
  - { id: 7, size: 12 cm, at: { x: 36, y: 23.94, z: 40 cm }, facing: -90 deg }
chargers:
  - { at: charger-1, radius: 2 cm, headingTolerance: 3 deg, fillsIn: 1 min }
  - { at: charger-2, radius: 2 cm, headingTolerance: 3 deg, fillsIn: 1 min }
  - { at: charger-3, radius: 2 cm, headingTolerance: 3 deg, fillsIn: 1 min }
  - { at: charger-4, radius: 2 cm, headingTolerance: 3 deg, fillsIn: 1 min }
  - { at: charger-5, radius: 2 cm, headingTolerance: 3 deg, fillsIn: 1 min }
  - { at: charger-6, radius: 2 cm, headingTolerance: 3 deg, fillsIn: 1 min }
furniture: { along: 10 % }
startError: { distance: 40 cm, heading: 10 deg }
light: { dimmest: 0.6, brightest: 1.2 }
link: { delay: 30 ms, loss: 2 % }
