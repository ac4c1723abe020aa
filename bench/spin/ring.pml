/* A token goes once round N robots, each of which has three chores before its turn and three after. */
chan token[N] = [1] of { bit };
byte inside;

inline chores() {
  for (chore : 1 .. 3) { skip }
}

active [N] proctype robot() {
  byte chore;
  chores();
  if :: _pid > 0 -> token[_pid]?_ :: else fi;
  atomic { inside++; assert(inside == 1) }
  inside--;
  token[(_pid + 1) % N]!1;
  chores();
  if :: _pid == 0 -> token[0]?_ :: else fi
}
