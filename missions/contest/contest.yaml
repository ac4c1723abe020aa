version: 1
name: contest
summary: A match of three minutes, in which two robots take blocks from posts and the floor while two rivals get in their way.
params:
  pace: 2 m/s
  # Where two blocks have fallen. The robots know only from where to look for them.
  westBlockX: { between: [-2.5 m, -1.8 m] }
  westBlockY: { between: [0.3 m, 1 m] }
  eastBlockX: { between: [1.8 m, 2.5 m] }
  eastBlockY: { between: [0.3 m, 1 m] }
  blockHeading: { between: [0 deg, 90 deg] }
  raiderPace: { between: [0.5 m/s, 1.2 m/s] }
  guardPace: { between: [0.5 m/s, 1.2 m/s] }
  localiser: kalman # or the published snapping or one-sensor
  controller: feed-forward # or the published pid
  planner: a-star # or the published depth-first
  detector: default # or published
  # A fallen block comes first, before a rival that swerves can run into it. Posts are taken from the field's edge,
  # where the rivals seldom go.
  robotTasks:
    - { name: fallen block, goal: { x: -0.47, y: 0, heading: 158 deg }, action: take-from-floor, priority: 3 }
    - { name: post 1, goal: { x: -2.4, y: -2.9 }, action: take-from-post, data: west-1, priority: 2 }
    - { name: post 2, goal: { x: -3.7, y: 2.6 }, action: take-from-post, data: west-2 }
    - { name: post 3, goal: { x: -4.1, y: -1.3 }, action: take-from-post, data: west-3, priority: 1 }
  partnerTasks:
    - { name: fallen block, goal: { x: 0.47, y: 0, heading: 22 deg }, action: take-from-floor, priority: 3 }
    - { name: post 4, goal: { x: 2.4, y: -2.9 }, action: take-from-post, data: east-1, priority: 2 }
    - { name: post 5, goal: { x: 3.7, y: 2.6 }, action: take-from-post, data: east-2 }
    - { name: post 6, goal: { x: 4.1, y: -1.3 }, action: take-from-post, data: east-3, priority: 1 }
world: worlds/contest.yaml
map: maps/contest.yaml
timeout: 4 min

subtrees:
  raise-jaws:
    params: { by }
    do:
      parallel:
        - move-lift: { lift: lower, height: $(by / 2) }
        - move-lift: { lift: upper, height: $(by / 2) }

  reach-for:
    params: { block, level }
    do:
      - parallel: [release, turn-servo: 0 deg, raise-jaws: $level]
      - drive-up-to: { to: $block, reach: 42 cm, pace: 1 m/s, acceleration: 2 m/s^2, patience: 2 s }

  back-away:
    params: { block }
    do:
      drive-up-to: { to: $block, reach: 80 cm, tolerance: 10 cm, acceleration: 2 m/s^2, patience: 1 s }
      force: success

  stow: # on top of the stack on its own back
    do: [raise-jaws: 1.1 m, turn-servo: 180 deg, release]

  take:
    params: { block, level }
    do:
      - reach-for: { block: $block, level: $level }
      - grip
      - stow
    finally: { back-away: $block }

  play:
    params: { home, first, tasks }
    do:
      race:
        - wait: 3 min
        - [{ score: { home: $home, first: $first, tasks: $tasks }, force: success }, wait]

  score:
    params: { home, first, tasks }
    do:
      scheduler:
        travel:
          navigate-to:
            to: $task.goal
            avoid: $task.avoid
            pace: $pace
            acceleration: 2 m/s^2
            tolerance: 10 cm
            marksLast: 3 s
            waitsFor: 5 s
            passage: passage
            planner: $planner
            controller: $controller
        actions:
          lift-yellow:
            - { reach-for: { block: centre, level: 80 cm }, retry: 3 }
            - { meet: jaws-round-yellow, among: [partner], timeout: 1 min }
            - grip
            - raise-jaws: 90 cm
            - { meet: yellow-lifted, among: [partner], timeout: 5 s, force: success }
            - stow
            - back-away: centre
          steady-yellow:
            - { reach-for: { block: centre, level: 80 cm }, retry: 3 }
            - { meet: jaws-round-yellow, among: [robot], timeout: 1 min }
            - { meet: yellow-lifted, among: [robot], timeout: 10 s }
            - back-away: centre
          take-from-post: { take: { block: $task.data, level: 40 cm } }
          take-from-floor:
            - { find-block: { side: 16 cm, within: 2 s, detector: $detector }, into: fallen }
            - take: { block: $fallen, level: 0 }
        forced: [$first]
        tasks: $tasks
        moveTries: 3
        workTries: 2
        fallback: $home
        restart: restart # the operator's message, which may block some of these zones
        zones:
          1: { from: { x: -4.75, y: 1.25 }, to: { x: -1.5, y: 4 } }
          2: { from: { x: -1.5, y: 1.25 }, to: { x: 1.5, y: 4 } }
          3: { from: { x: 1.5, y: 1.25 }, to: { x: 4.75, y: 4 } }
          4: { from: { x: -4.75, y: -1.25 }, to: { x: -1.5, y: 1.25 } }
          5: { from: { x: -1.5, y: -1.25 }, to: { x: 1.5, y: 1.25 } }
          6: { from: { x: 1.5, y: -1.25 }, to: { x: 4.75, y: 1.25 } }
          7: { from: { x: -4.75, y: -4 }, to: { x: -1.5, y: -1.25 } }
          8: { from: { x: -1.5, y: -4 }, to: { x: 1.5, y: -1.25 } }
          9: { from: { x: 1.5, y: -4 }, to: { x: 4.75, y: -1.25 } }

  roam:
    params: { round, speed }
    do:
      race:
        - wait: 3 min
        - repeat: forever
          do:
            for-each: $round
            as: stop
            do:
              navigate-to: { to: $stop, pace: $speed, tolerance: 20 cm, marksLast: 5 s, waitsFor: 2 s }
              force: success

robots:
  robot:
    model: contest-robot
    start: robot-home
    services:
      - line-grid-pose: { start: robot-home, method: $localiser }
      - survey-floor
      - see-obstacles: &sight { rest: 160 ms, restWhenStill: 1 s, detector: $detector }
      - track-movers
    do:
      play:
        home: robot-home
        first: { name: yellow, goal: { x: -1, y: 0 }, action: lift-yellow, workTries: 1 }
        tasks: $robotTasks

  partner:
    model: contest-robot
    start: partner-home
    services:
      - line-grid-pose: { start: partner-home, method: $localiser }
      - survey-floor
      - see-obstacles: *sight
      - track-movers
    do:
      play:
        home: partner-home
        first: { name: yellow, goal: { x: 1, y: 0 }, action: steady-yellow, workTries: 1 }
        tasks: $partnerTasks

  raider: # comes through the passage, and round the team's half
    model: contest-rival
    start: { x: 4.1, y: 3.25, heading: 180 deg }
    do:
      roam:
        speed: $raiderPace
        round: [{ x: -1, y: 2 }, { x: -1.1, y: -1.2 }, { x: -2.6, y: -1.8 }, { x: -3.6, y: 1.4 }, { x: 1.5, y: 2.6 }]

  guard: # goes round its own half
    model: contest-rival
    start: { x: 4.1, y: -3.25, heading: 180 deg }
    do:
      roam:
        speed: $guardPace
        round: [{ x: 1.1, y: -1.2 }, { x: 1.1, y: 1.8 }, { x: 3.8, y: 1.4 }, { x: 2.6, y: -1.8 }]
