id: desk
initial: calm
on:
  ready: { actions: { type: reply, params: { event: ready } } }
states:
  calm:
    on: { round-done: filing }
    after: { 5 min: worried }
  worried:
    on: { round-done: filing }
  filing:
    invoke: { src: log, input: { message: A round is done }, onDone: calm }
