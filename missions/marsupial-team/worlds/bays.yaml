# The docking room, with a whole team. The params "leftBay" and "rightBay" say where the scouts must end.
version: 1
name: bays
extends: docking
referee: { kind: bays, carrier: mother, children: { left: $leftBay, right: $rightBay, manipulator: lift } }
script: []
