version: 1
name: published-docking
summary: The published graphs of cooperative docking, with the two holes that "marsupial verify" finds in them.
use: [mother.yaml, child.yaml]
robots:
  mother: { do: { machine: mother } }
  child: { do: { machine: child } }
assumptions:
  a marker that faces away comes into view only while the mother spins: { never: child.C1, unless: mother.linking }
invariants:
  the mother never turns while the child drives in: not (child.directed and mother.aligning)
