# The child's state graph in Peng Zhao's thesis (2015), chapter 5, unrepaired.
# C1: the marker is seen. C2: it is near. C3: the child is lined up. C4: the marker is lost.
id: child
initial: linking
states:
  linking:
    on:
      C1: { target: approaching, actions: { type: send, params: { to: mother, event: C1 } } }
  approaching:
    on: { C2: matching, C4: linking }
  matching:
    on:
      C3: { target: directed, actions: { type: send, params: { to: mother, event: C3 } } }
      C4: linking
  directed:
    on: { in-the-bay: docked }
  docked: { type: final }
