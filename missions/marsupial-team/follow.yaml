version: 1
name: follow
summary: A scout without encoders follows a leader twice round a table, by the marker on its tail.
params:
  laps: 2
  diameter: 1 m
  pace: 12 cm/s
  spacing: 30 cm # from centre to centre, along the path
  controller: trail # or published
world: worlds/following.yaml
timeout: 10 min
robots:
  leader:
    model: wheeled-manipulator
    start: { x: 0, y: $(-diameter / 2) }
    services: [laser-localisation: { start: { x: 0, y: $(-diameter / 2) } }]
    do:
      - { meet: ready, among: [follower] }
      - race:
          - lead: follower
          - follow-path: { path: [{ arc: $(laps * 360 deg), radius: $(diameter / 2) }], pace: $pace }
        finally: { send: arrived, to: follower, confirmed: true } # after a failure too, or it would follow for ever
  follower:
    model: tracked-scout
    start:
      x: $(-diameter / 2 * sin(2 * spacing / diameter * 1 rad))
      y: $(-diameter / 2 * cos(2 * spacing / diameter * 1 rad))
      heading: $(-2 * spacing / diameter * 1 rad)
    do:
      - { meet: ready, among: [leader] }
      - race:
          - { receive: arrived, from: leader }
          - follow-leader: { leader: leader, spacing: $spacing, pace: $(pace + 10 cm/s), controller: $controller }
goals:
  both can always still finish: {}
