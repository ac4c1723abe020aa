# A robot that waits to be sent off, for footprint.js.
version: 1
robots:
  robot:
    do:
      - receive: go
      - drive: 1 m
