id: bedside
initial: opening
states:
  opening:
    invoke: { src: open-drawer, input: { visit: $visit } }
    after: { 3000: injecting }
  injecting:
    invoke: { src: inject, input: { visit: $visit }, onDone: resting, onError: doubting }
  doubting:
    invoke: { src: doubt-injection, input: { visit: $visit }, onDone: resting }
  resting:
    after: { 5000: done }
  done: { type: final }
