import { visit } from '../support/browser.ts';
import { eventually } from '../support/inspector.ts';
import { describeWithPrograms } from '../support/programs.ts';
import { missionFile, PATIENCE, start, startBroker } from '../support/team.ts';

const TEAM = `
robots:
  ann: { do: { ask: { question: Is it clear?, within: 1 h } } }
  bob: { do: [log: begun, receive: go, fail: no soap] }`;

describeWithPrograms('chromium-headless-shell', 'mosquitto')("a team's pages", () => {
  test(
    'tell of a robot that dies, one that fails, a broker that is down, and a stop',
    async () => {
      const [broker, file] = [await startBroker('mosquitto'), missionFile(TEAM)];
      const run = (robot) => start(['run', file, '--as', robot, '--broker', broker.url]);
      const [url] = await start(['inspect', '--broker', broker.url, '--port', '0']).says(/http:\S+/);
      const desk = await visit(url);
      const phone = await visit(`${url}operator`, { viewport: { width: 360, height: 640 } });
      const { reads } = desk;
      const both = (check) => Promise.all([desk, phone].map(check));
      const say = (pattern) => both(({ page }) => reads(page.locator('#root'), pattern));
      const offers = ({ page }, names) =>
        eventually(async () =>
          expect(await page.locator(':is(.controls, .desk > footer) button:enabled:visible').allInnerTexts()).toEqual(
            names,
          ),
        );
      await reads(desk.page.getByRole('main'), /Waiting for a team[\s\S]*--as <robot>/);
      await both((view) => offers(view, []));

      const [ann] = [run('ann'), run('bob')];
      await desk.sees('ann', 'running', ['ask']);
      await desk.sees('bob', 'running', ['sequence', 'receive']);
      await offers(desk, ['Send event', 'End', 'Stop']);
      await offers(phone, ['Stop']);
      const countdown = () => phone.panel('Question').locator('time').innerText();
      const left = await countdown();
      await eventually(async () => expect(await countdown()).not.toBe(left));

      await ann.kill();
      await say(/Lost: ann\. A robot that is cut off may still be moving/);
      await desk.sees('ann', 'stale', ['ask']);
      await reads(desk.panel('Team'), /ann\s+Lost\s+last heard at \d:\d\d\s+bob\s+receive\s+OK/);
      await desk.pick('ann', 'ask');
      expect(await desk.page.getByRole('button', { name: 'Force success' }).isDisabled()).toBe(true);
      expect(await phone.panel('Question').count()).toBe(0);
      await both(({ isLegible }) => isLegible());

      await desk.press('Send event');
      await desk.page.getByRole('combobox', { name: 'Robot' }).selectOption('bob');
      await desk.page.getByRole('combobox', { name: 'Event' }).fill('go');
      await desk.press('Send');
      await say(/Failed: bob .*no soap/);
      await desk.panel('bob').getByTitle('Close bob').click();
      await desk.press('Show where');
      await desk.sees('bob', 'picked', ['fail']);
      await desk.page.getByRole('slider').press('End');
      await both(({ phase }) => phase('Lost'));
      await offers(desk, ['Stop']);

      // The new process asks anew, and the question of the dead one does not come back.
      run('ann');
      await both(({ phase }) => phase('Running'));
      await reads(phone.panel('Question'), /Is it clear/);
      await reads(desk.page.locator('.lane').first(), /lost/);

      await broker.kill();
      await both(({ phase }) => phase('No contact'));
      await say(/The broker is out of reach.*Stop cannot reach them/);
      await desk.sees('ann', 'running', []);
      await phone.press('Stop');
      await say(/Your stop is sent once it is back/);
      await broker.start();
      await both(({ phase }) => phase('Stopped'));
      await say(`marsupial stop team --clear --broker ${broker.url}`);
      await both((view) => offers(view, []));
      await both(({ isLegible }) => isLegible());

      await start(['stop', 'team', '--clear', '--broker', broker.url]).ended;
      await both(({ phase }) => phase('Failed'));
      await offers(desk, ['Stop']);
    },
    PATIENCE,
  );
});
