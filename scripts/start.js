// `npm start`: the docking mission. Where a person is watching, it is dragged off course and shown in the inspector.
const isAttended = process.stdin.isTTY && process.stdout.isTTY;
process.argv.splice(2, 0, 'run', 'dock', ...(isAttended ? ['--set', 'drag=true', '--open'] : []));
await import('../dist/cli/main.js');
