version: 1
name: ward
summary: Porters share a queue of parcels, one door and one charger, in a building with people.
params:
  porters: 3 # up to 8
  people: 4
  jobs: 12
  parcels:
    draws: $jobs
    of:
      type: deliver
      goal: { oneOf: [pharmacy, stores] }
      data: { to: { oneOf: [ward-a, ward-b, ward-c] } }
world: { extends: ward-floor, people: [count: $people] }
map: maps/ward.yaml
timeout: $(10 min + jobs * 5 min)
shared:
  door: { from: { x: 9.6, y: 4.4 }, to: { x: 10.4, y: 5.6 } }
  charger: { at: charger, radius: 1.2 m }
  pharmacy: { at: pharmacy, radius: 50 cm } # so that porters queue for it, and do not crowd it
  stores: { at: stores, radius: 50 cm }
robots:
  desk:
    do:
      team-queue:
        types: { deliver: { data: { to: text } } }
        jobs: $parcels
  porter:
    count: $porters
    model: porter
    start: home-$number
    services:
      - laser-localisation: { start: home-$number, silence: 30 s } # a silent lidar stops the base long before
      - find-tags: { size: 12 cm, ids: [7], standby: true }
    do:
      scheduler:
        jobs: { from: desk, minCharge: 65 %, whenLow: recharge }
        travel: { navigate-to: { to: $task.goal, waitsFor: 2 min } } # people linger in the door
        moveTries: 3
        workTries: 5 # a parcel that is aboard cannot go to another porter
        actions:
          deliver:
            - set-latch: closed
            - navigate-to: $task.data.to
            - set-latch: open
          recharge:
            - navigate-to: home-$number # to wait its turn out of the way
            - hold: charger
              do:
                - dock-on-charger: { at: charger, tag: 7, distance: 30 cm }
                - charge: 95 %
                - undock-from-charger
        fallback: home-$number
referees:
  - deliveries:
      parcels: $parcels
      narrow:
        door: { from: { x: 9.7, y: 4.5 }, to: { x: 10.3, y: 5.5 } }
        charger: { from: { x: 0, y: 0.8 }, to: { x: 0.9, y: 1.6 } }
