/* a greets b with a plain message, and b answers with a confirmed one. */
chan hello = [2] of { bit };
chan welcome = [1] of { bit };

inline greet() {
  if
  :: hello!1
  :: full(hello)
#ifdef LOSSY
  :: printf("lost\n")
#endif
  fi
}

active proctype a() {
  greet();
  do
  :: welcome?_ -> break
#ifdef RESEND
  :: greet()
#endif
  od
}

active proctype b() {
  hello?_;
  welcome!1
}
