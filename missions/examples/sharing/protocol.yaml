# A robot's side of the protocol, step by step.
version: 1
subtrees:
  claim:
    params: { requests: [] }
    do: { send: shared-claim, to: desk, data: { inside: [], requests: $requests }, confirmed: true }
  await-grant:
    retry: forever
    do: [{ receive: shared-answer, into: answer }, condition: answer.verdict == 'granted']
