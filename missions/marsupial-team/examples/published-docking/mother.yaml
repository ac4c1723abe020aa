# The mother's state graph in Peng Zhao's thesis (2015), chapter 5, unrepaired. The child tells her of C1 and C3.
id: mother
initial: linking
states:
  linking:
    on: { C1: aligning }
  aligning:
    on: { C3: directing }
  directing:
    on: { in-the-bay: docked }
  docked: { type: final }
