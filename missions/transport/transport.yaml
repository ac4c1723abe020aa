version: 1
name: transport
summary: A watcher finds a way over unknown hills, and two pushers move a box after it.
params:
  goalX: 30 m
  goalY: 0 m
  route: level # or npfd, or straight
  terrain: { between: [1, 1000000000], whole: true } # picks the hills
world: worlds/hills.yaml
timeout: 30 min
robots:
  watcher:
    model: watcher
    start: { x: 2 m, y: 0 }
    services: [{ service: find-route, with: { to: goal, method: $route } }]
    do: { machine: transport-watcher, with: { left: left-pusher, right: right-pusher } }
  left-pusher:
    model: pusher
    start: { x: 0, y: 0.8 m }
    do: { machine: transport-pusher, with: { watcher: watcher, side: left } }
  right-pusher:
    model: pusher
    start: { x: 0, y: -0.8 m }
    do: { machine: transport-pusher, with: { watcher: watcher, side: right } }
invariants:
  the watcher stands while a pusher rearranges: not ((watcher.leading or watcher.turning) and (left-pusher.rearranging or right-pusher.rearranging))
  a pusher is done only on the watcher's word: watcher.arrived or not (left-pusher.done or right-pusher.done)
goals:
  the box can always still be delivered: {}
  both can always push again: { reach: (left-pusher.pushing and right-pusher.pushing) or watcher.arrived }
