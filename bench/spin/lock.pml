/* N robots ask a hub for one lock. A send stands for the arrival of a confirmed message, which its sender waits for. */
mtype = { want, leave };
#define ROOM (2 * N) /* A robot has at most a leave and a want under way, so no send ever blocks. */
chan hub = [ROOM] of { mtype, byte };
chan grant[N] = [1] of { bit };
byte inside;
bool asking, entered;

#define NOBODY 255

active [N] proctype robot() {
  do
  :: if :: _pid == 0 -> asking = true :: else fi;
     hub!want(_pid);
     atomic {
       grant[_pid]?_;
       inside++;
       assert(inside == 1);
       if :: _pid == 0 -> asking = false; entered = true :: else fi
     }
     atomic { inside--; entered = false }
     hub!leave(_pid);
#ifndef ENDLESS
     break
#endif
  od
}

active proctype keeper() {
  byte waiting[N], count, holder = NOBODY, from, index, left;

  do
  :: atomic {
       if
       :: hub?want(from) ->
#ifdef UNFAIR
          for (index : 1 .. count) { waiting[count - index + 1] = waiting[count - index] }
          waiting[0] = from;
#else
          waiting[count] = from;
#endif
          count++
       :: hub?leave(from) ->
#ifndef ENDLESS
          left++;
#endif
          if :: from == holder -> holder = NOBODY :: else fi
#ifdef LEASING
       :: holder != NOBODY -> holder = NOBODY
#endif
       :: left == N -> break
       fi;
       if
       :: holder == NOBODY && count > 0 ->
          holder = waiting[0];
          count--;
          for (index : 1 .. count) { waiting[index - 1] = waiting[index] }
          waiting[count] = 0;
          grant[holder]!1
       :: else
       fi;
       from = 0;
       index = 0
     }
  od
}

#ifdef ENDLESS
ltl who_asks_gets_in { [] (asking -> <> entered) }
#endif
