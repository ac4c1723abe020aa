version: 1
name: transport
summary: A watcher finds a way over unknown hills, and two pushers move a box after it.
params:
  goalX: 30 m
  goalY: 0 m
  route: level # or npfd, or straight
  sight: camera # or stand-in: the true pose with noise, for comparison
  terrain: { between: [1, 1000000000], whole: true } # picks the hills
world: worlds/hills.yaml
timeout: 30 min
robots:
  watcher:
    model: watcher
    start: { x: 2 m, y: 0 }
    # As the tags really sit, here and on the box. The service is only told where they were meant to go.
    tags: [{ id: 10, size: 40 cm, at: { x: 5.4 cm, y: -0.4 cm, z: 99.7 cm }, facing: 179.3 deg, roll: 0.6 deg }]
    services:
      - { service: find-route, with: { to: goal, method: $route } }
      - service: track-box
        unless: $(sight == 'stand-in')
        with:
          camera: rear-camera
          box: &box
            - { id: 0, size: 40 cm, at: { x: 34 cm, y: 40 cm, z: 30 cm } } # in front, for the watcher
            - { id: 1, size: 40 cm, at: { x: 34 cm, y: -40 cm, z: 30 cm } }
            - { id: 2, size: 40 cm, at: { x: -34 cm, z: 30 cm }, facing: 180 deg } # behind, for a pusher far off
            - { id: 3, size: 16 cm, at: { x: -34 cm, y: 89 cm, z: 48 cm }, facing: 180 deg } # and for one that touches it
            - { id: 4, size: 16 cm, at: { x: -34 cm, y: 68 cm, z: 48 cm }, facing: 180 deg }
            - { id: 5, size: 16 cm, at: { x: -34 cm, y: -68 cm, z: 48 cm }, facing: 180 deg }
            - { id: 6, size: 16 cm, at: { x: -34 cm, y: -89 cm, z: 48 cm }, facing: 180 deg }
          team: &team
            watcher: [{ id: 10, size: 40 cm, at: { x: 5 cm, z: 1 m }, facing: 180 deg }]
            left-pusher: [{ id: 11, size: 40 cm, at: { x: -20 cm, z: 1 m } }]
            right-pusher: [{ id: 12, size: 40 cm, at: { x: -20 cm, z: 1 m } }]
    do: { machine: transport-watcher, with: { left: left-pusher, right: right-pusher } }
  left-pusher:
    model: pusher
    start: { x: 0, y: 0.8 m }
    tags: [{ id: 11, size: 40 cm, at: { x: -20.4 cm, y: 0.3 cm, z: 100.5 cm }, facing: 0.8 deg, roll: -0.5 deg }]
    services: &sight [{ service: track-box, unless: $(sight == 'stand-in'), with: { box: *box, team: *team } }]
    do: { machine: transport-pusher, with: { watcher: watcher, side: left } }
  right-pusher:
    model: pusher
    start: { x: 0, y: -0.8 m }
    tags: [{ id: 12, size: 40 cm, at: { x: -20.2 cm, y: -0.5 cm, z: 99.6 cm }, facing: -0.6 deg, roll: 0.9 deg }]
    services: *sight
    do: { machine: transport-pusher, with: { watcher: watcher, side: right } }
invariants:
  the watcher stands while a pusher rearranges: not ((watcher.leading or watcher.turning) and (left-pusher.rearranging or right-pusher.rearranging))
  a pusher is done only on the watcher's word: watcher.arrived or not (left-pusher.done or right-pusher.done)
goals:
  the box can always still be delivered: {}
  both can always push again: { reach: (left-pusher.pushing and right-pusher.pushing) or watcher.arrived }
