version: 1
world: campus.yaml
robots:
  rover:
    model: rover.yaml
    start: depot
    do:
      - go-to: library
      - log: Hello, library
      - go-to: depot
