version: 1
name: warehouse
summary: The ward's porters by the dozen, with three doors and six chargers.
params:
  porters: 30 # at most
  people: 4
  jobs: $porters
  parcels:
    draws: $jobs
    of:
      type: deliver
      goal:
        {
          oneOf:
            [
              shelf-1,
              shelf-2,
              shelf-3,
              shelf-4,
              shelf-5,
              shelf-6,
              shelf-7,
              shelf-8,
              shelf-9,
              shelf-10,
              shelf-11,
              shelf-12,
            ],
        }
      data: { to: { oneOf: [bay-1, bay-2, bay-3, bay-4, bay-5, bay-6, bay-7, bay-8, bay-9] } }
world: { extends: warehouse-floor, people: [count: $people] }
map: warehouse-floor
timeout: $(20 min + jobs * 2 min)
shared:
  door-1: { from: { x: 19.6, y: 5.3 }, to: { x: 20.4, y: 6.7 } }
  door-2: { from: { x: 19.6, y: 11.3 }, to: { x: 20.4, y: 12.7 } }
  door-3: { from: { x: 19.6, y: 17.3 }, to: { x: 20.4, y: 18.7 } }
  charger-1: { at: charger-1, radius: 1.2 m }
  charger-2: { at: charger-2, radius: 1.2 m }
  charger-3: { at: charger-3, radius: 1.2 m }
  charger-4: { at: charger-4, radius: 1.2 m }
  charger-5: { at: charger-5, radius: 1.2 m }
  charger-6: { at: charger-6, radius: 1.2 m }
robots:
  desk:
    do:
      team-queue:
        types: { deliver: { data: { to: text } } }
        jobs: $parcels
  porter:
    count: $porters
    model: porter
    start: &home { x: "$(1.2 * number + (number > 15 ? 2 : 0))", y: 1.2, heading: 90 deg }
    services:
      - laser-localisation: { start: *home, silence: 30 s }
      - find-tags: { size: 12 cm, ids: [7], standby: true }
    do:
      scheduler:
        jobs: { from: desk, minCharge: 75 %, whenLow: recharge }
        travel: { navigate-to: { to: $task.goal, waitsFor: 2 min, detours: 60 } }
        moveTries: 3
        workTries: 5
        actions:
          deliver:
            - set-latch: closed
            - navigate-to: $task.data.to
            - set-latch: open
          recharge: # five porters to a charger
            - navigate-to: { to: { x: "$(1.2 * number + (number > 15 ? 2 : 0))", y: 21 } }
            - hold: &charger charger-$(ceil(number / 5))
              do:
                - dock-on-charger: { at: *charger, tag: 7, distance: 39 cm }
                - charge: 95 %
                - undock-from-charger
        fallback: *home
referees:
  - deliveries:
      parcels: $parcels
      narrow:
        door-1: { from: { x: 19.7, y: 5.45 }, to: { x: 20.3, y: 6.55 } }
        door-2: { from: { x: 19.7, y: 11.45 }, to: { x: 20.3, y: 12.55 } }
        door-3: { from: { x: 19.7, y: 17.45 }, to: { x: 20.3, y: 18.55 } }
