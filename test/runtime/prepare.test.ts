import { setTimeout as sleep } from 'node:timers/promises';
import { of } from 'rxjs';
import { defineService, loadMission, startMission } from '../../index.ts';
import { openPlannedSite } from '../../runtime/planned-site.ts';

test('a service is prepared before the site opens, so a slow load is no freeze', async () => {
  const order = [];
  const slow = defineService({
    name: 'slow',
    summary: 'Publishes what it has loaded.',
    publishes: 'library',
    async prepare() {
      await sleep(5);
      order.push('prepared');
      return { version: 7 };
    },
    run: ({ prepared }) => of(prepared),
  });
  const waiting = { 'wait-until': 'library.version == 7', timeout: '1 s' };
  const mission = await loadMission({ version: 1, use: [slow], services: ['slow'], do: waiting });
  const site = (context) => {
    order.push('opened');
    return openPlannedSite(context);
  };
  expect(await startMission(mission, {}, { site }).done).toMatchObject({ status: 'success' });
  expect(order).toEqual(['prepared', 'opened']);
});
