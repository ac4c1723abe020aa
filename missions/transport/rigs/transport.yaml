version: 1
name: transport
summary: The robots of the mission transport.
robots:
  watcher: { rig: watcher }
  left-pusher: { rig: pusher, with: { dev: /dev/left-pusher } }
  right-pusher: { rig: pusher, with: { dev: /dev/right-pusher } }
