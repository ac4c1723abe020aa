# A square with a skill in TypeScript, for footprint.js.
version: 1
use: announce.ts
model: rover
do:
  repeat: 4
  sequence: [announce, drive: 1 m, turn: 90 deg]
