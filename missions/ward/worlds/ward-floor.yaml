# Two rooms of 10 x 10 m, each round a core, with a door of 1 m between them. The mission gives the number of people.
version: 1
map: ../maps/ward.yaml
places:
  pharmacy: { x: 4, y: 9 }
  stores: { x: 6, y: 1 }
  ward-a: { x: 18.7, y: 8.7 }
  ward-b: { x: 18.7, y: 1.3 }
  ward-c: { x: 18.7, y: 5 }
  charger: { x: 0.4, y: 1.2, heading: 180 deg }
  home-1: { x: 1.2, y: 4, heading: 0 deg }
  home-2: { x: 1.2, y: 5.2, heading: 0 deg }
  home-3: { x: 1.2, y: 6.4, heading: 0 deg }
  home-4: { x: 1.2, y: 7.6, heading: 0 deg }
  home-5: { x: 1.2, y: 8.8, heading: 0 deg }
  home-6: { x: 9, y: 9.1, heading: -90 deg }
  home-7: { x: 9, y: 0.9, heading: 90 deg }
  home-8: { x: 11, y: 9.1, heading: -90 deg }
obstacles:
  - name: charger
    at: { x: 5 cm, y: 1.2 }
    size: { length: 10 cm, width: 50 cm, height: 55 cm }
    tags: [{ id: 7, size: 12 cm, at: { x: 5 cm, z: 40 cm } }]
chargers: [{ at: charger, radius: 2 cm, headingTolerance: 3 deg, fillsIn: 1 min }]
furniture: { along: 10 % }
startError: { distance: 40 cm, heading: 10 deg }
light: { dimmest: 0.6, brightest: 1.2 }
link: { delay: 30 ms, loss: 2 % }
