/* Two robots each need the door and the lift. A keeper's queue is its channel. */
#define DOOR 0
#define LIFT 1

chan want[2] = [2] of { byte };
chan leave[2] = [1] of { bit };
chan grant[2] = [1] of { bit };

inline take(lock) {
  want[lock]!_pid;
  grant[_pid]?_
}

active [2] proctype robot() {
#ifdef CROSSED
  byte first = (_pid == 0 -> DOOR : LIFT);
#else
  byte first = DOOR;
#endif
  take(first);
  take(1 - first);
  leave[1 - first]!1;
  leave[first]!1
}

active [2] proctype keeper() {
  byte lock = _pid - 2, holder, served;
  for (served : 1 .. 2) {
    want[lock]?holder;
    grant[holder]!1;
    leave[lock]?_
  }
}
