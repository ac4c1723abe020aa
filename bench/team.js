// A request's round trip between two robots in two processes, against a bare `mqtt` request and reply between two
// processes on the same Mosquitto. The robots' link is that of `run --as`. Needs Debian's mosquitto.
// Usage: node bench/team.js [round trips a turn] [turns]
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { cpus } from 'node:os';
import { connectAsync } from 'mqtt';
import { tap } from 'rxjs';
import { defineSkill, loadMission } from '../dist/modules/index.js';
import { parseBrokerUrl } from '../dist/modules/links/network/broker-address.js';
import { BrokerClient } from '../dist/modules/links/network/broker-client.js';
import { Membership } from '../dist/modules/runtime/fleet/membership.js';
import { Run } from '../dist/modules/runtime/run.js';
import { openSimulatedSite } from '../dist/modules/runtime/simulated-site.js';
import { median } from './support/measure.js';
import { startMosquitto } from './support/mosquitto.js';

const [trips = '1000', turns = '15', answerOn] = process.argv.slice(2);
const PAYLOAD = { x: 1.25, y: -0.5, heading: 0.7 };
const WARM_UP_TURNS = 5;

async function robot(url, name, run) {
  const skill = { node: defineSkill({ name: 'bench', summary: '', run }) };
  const mission = await loadMission({ version: 1, robots: { asker: { do: skill }, answerer: { do: skill } } });
  const plan = mission.plan();
  const broker = new BrokerClient(parseBrokerUrl(url), () => undefined);
  const membership = new Membership(plan, { team: 'bench', here: [name], broker, warn: console.error });
  await membership.join();
  new Run(plan, { site: membership.site(openSimulatedSite) });
}

async function bare(url, topic, hear) {
  const client = await connectAsync(url);
  client.stream.setNoDelay(true);
  await client.subscribeAsync(topic, { qos: 1 });
  return client.on('message', (_, payload, { qos }) => hear(JSON.parse(payload), qos));
}

async function answer(url) {
  const client = await bare(url, 'ask', (data, qos) => client.publish('answer', JSON.stringify(data), { qos }));
  await robot(url, 'answerer', ({ link }) => link.messages().pipe(tap((asked) => link.reply(asked, asked.data))));
  process.on('disconnect', () => process.exit()).send('ready');
}

async function compare() {
  const url = await startMosquitto();
  await once(fork(new URL(import.meta.url), [trips, turns, url]), 'message');
  let answered;
  const client = await bare(url, 'answer', (data) => answered(data));
  const askBare = (qos) => () =>
    new Promise((resolve) => {
      answered = resolve;
      client.publish('ask', JSON.stringify(PAYLOAD), { qos });
    });
  const link = await new Promise((resolve) => robot(url, 'asker', ({ link }) => new Promise(() => resolve(link))));
  const ways = { ours: () => link.request('answerer', 'echo', PAYLOAD), qos1: askBare(1), qos0: askBare(0) };

  const times = { ours: [], qos1: [], qos0: [] };
  for (let turn = -WARM_UP_TURNS; turn < Number(turns); turn++) {
    for (const [way, ask] of Object.entries(ways)) {
      for (let trip = 0; trip < Number(trips); trip++) {
        const began = performance.now();
        if ((await ask()).x !== PAYLOAD.x) throw new Error('The reply is not the request.');
        if (turn >= 0) times[way].push(performance.now() - began);
      }
    }
  }
  const [ours, qos1, qos0] = Object.values(times).map(median);
  console.log(
    `${cpus()[0]?.model}, Node ${process.version}; median of ${times.ours.length} round trips, taken in turns`,
  );
  console.log(`A request: ${ours.toFixed(3)} ms`);
  console.log(
    `Bare mqtt at QoS 1, which is resent too: ${qos1.toFixed(3)} ms. Ratio ${(ours / qos1).toFixed(2)} (target: at most 1.5)`,
  );
  console.log(`Bare mqtt at QoS 0, which may be lost: ${qos0.toFixed(3)} ms. Ratio ${(ours / qos0).toFixed(2)}`);
  process.exit();
}

await (answerOn ? answer(answerOn) : compare());
