import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest';
import { chromiumPath, launchChromium } from '../../scripts/chromium.js';
import { checkPage, valencePage } from '../../src/api/pages.js';
import { check, valence } from '../../src/index.js';
import { backOff, consensusFile } from '../analyze/valence/protocols.js';
import { bivalent, example, protocolFile, scratch } from '../support/protocols.js';

const MARKUP = `</script></title></template><img src=x onerror="document.title='run'"><b id="made">&amp;'<!--`;

const LOST_UPDATE = `export default protocol({}, (_, shared) => {
  const counter = implementation(fetchAndAdd(0), { cell: register(0) }, ({ cell }) => ({
    *fetchAndAdd() {
      const seen = yield* cell.read();
      yield* cell.write(seen + 1);
      return seen;
    },
    read: () => cell.read(),
  }));
  const distinct = monitor({ initial: [], invoke: (seen) => seen,
    respond: (seen, _, response) => (seen.includes(response) ? VIOLATED : [...seen, response]) });
  const { c } = shared({ c: observed(counter, { distinct }) });
  return { processes: 2, *process() { yield* c.fetchAndAdd(); } };
});`;

test('a page can leave the source out, and is still made once the protocol has gone', async () => {
  const file = protocolFile(LOST_UPDATE);
  const result = await check(file);
  expect(checkPage(result)).toContain('yield* cell.write(seen + 1)');
  const without = checkPage(result, { sources: false });
  expect(without).not.toContain('yield*');
  rmSync(file);
  expect(checkPage(result)).toBe(without);
});

describe.skipIf(!chromiumPath && !process.env.CI)('in Chromium', () => {
  let [browser, page, problems, files] = [undefined, undefined, [], 0];

  beforeAll(async () => {
    browser = await launchChromium();
    page = await browser.newPage({ viewport: { width: 1200, height: 800 }, offline: true });
    page.on('pageerror', (error) => problems.push(error.message));
    page.on('console', (message) => problems.push(message.text()));
    page.on('request', (request) => request.isNavigationRequest() || problems.push(request.url()));
  });
  afterEach(() => expect(problems.splice(0)).toEqual([]));
  afterAll(() => browser?.close());

  async function open(text, hash = '') {
    const path = join(scratch, `page ${files++}.html`);
    writeFileSync(path, text);
    await page.goto(pathToFileURL(path).href + hash);
  }

  const shown = async (selector) =>
    (await page.locator(`${selector} >> visible=true`).allInnerTexts()).map((text) => text.replace(/\s+/g, ' ').trim());
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  const checked = async (file, options = {}) => open(checkPage(await check(file, { por: false, ...options })));
  const analysed = async (file, options = {}) => open(valencePage(await valence(file, { graph: true, ...options })));

  test('a counterexample has a lane for each process, and the keys step through its states and lines', async () => {
    await checked(example('test-and-set'), { params: { n: 3 }, inputs: [0, 0, 1] });
    expect(await shown('.verdicts li.violated')).toEqual(['✗ agreement violated · 6 steps']);
    expect(await shown('.lanes thead th')).toEqual(['p0 input 0', 'p1 input 0', 'p2 input 1']);
    expect(await shown('[data-lane="2"] .card')).toEqual(['prefer[2].write(1)', 'race.testAndSet() → 0 returns 1']);
    expect(await shown('output')).toEqual(['Step 6 of 6']);

    await press('Home', 'ArrowLeft');
    expect(await shown('.objects td')).toEqual(['null', 'null', 'null', '0']);
    await press('ArrowRight');
    expect(await shown('.objects tr:has(.changed) th')).toEqual(['prefer[0]']);
    expect([await shown('.objects del'), await shown('.objects .changed ins')]).toEqual([['null'], ['0']]);
    expect(await shown('.listing .marked')).toEqual(['yield* prefer[id].write(input);']);
    await press('End', 'ArrowRight', 'ArrowLeft');
    expect(await shown('[aria-current=step] .card')).toEqual(['race.testAndSet() → 1']);
    expect(await shown('.source h3')).toEqual(['test-and-set.ts:12']);
    expect((await shown('.processes tr'))[0]).not.toContain('returned');

    await page.getByRole('button', { name: 'Next step' }).click();
    expect(await shown('.processes .changed')).toEqual(['returned 0']);
    await page.locator('tr[data-position="2"]').click();
    expect(await shown('output')).toEqual(['Step 2 of 6']);
  });

  test('the current step and its line are in view, on opening by any address and as one steps', async () => {
    const file = protocolFile(`export default protocol({}, (_, shared) => {
      const { r, net } = shared({ r: register(0), net: channels() });
      return { processes: 1, invariants: { low: ({ state }) => state(r) < 20, twin: ({ state }) => state(r) <= 19 },
        *process() { for (let k = 1; k <= 20; k++) {
          yield* net.broadcast(k);${'\n'.repeat(30)}
          yield* r.write(k); } } };
    });`);
    const text = checkPage(await check(file, { properties: ['low', 'twin'] }));
    const covered = () =>
      page.$$eval('[aria-current=step] .card, .listing .marked', (elements) =>
        elements.map((element) => {
          const { left, top, bottom } = element.getBoundingClientRect();
          return [top + 3, bottom - 3].some((y) => !element.contains(document.elementFromPoint(left + 12, y)));
        }),
      );
    for (const [width, height, hash] of [
      [420, 640, '#run-1'],
      [1200, 800, ''],
    ]) {
      await page.setViewportSize({ width, height });
      await open(text, hash);
      for (const key of ['Shift', 'ArrowLeft', 'Home', 'End']) {
        await press(key, ...(key === 'Home' ? ['ArrowRight'] : []));
        await expect.poll(covered, { timeout: 10_000, message: `${width} ${key}` }).toEqual([false, false]);
      }
    }
  });

  test('a step inside a shared part of the catalog shows that file', async () => {
    await checked('hierarchy/queue-consensus', { params: { n: 3 } });
    expect(await shown('.source h3')).toEqual([expect.stringMatching(/^parts\/announce-and-race/)]);
    expect(await shown('.listing .marked')).toEqual([expect.stringContaining('.read()')]);
  });

  test('a lasso marks its cycle, and stepping goes round it', async () => {
    await checked(backOff(`processes: 2, progress: ['wait-free']`), { inputs: [0, 1] });
    expect(await shown('.cycle .card')).toHaveLength(4);
    await press('ArrowRight');
    expect(await shown('[aria-current=step] .card')).toEqual((await shown('.cycle .card')).slice(0, 1));
  });

  test('calls on an observed object are intervals, and those that overlap are drawn so', async () => {
    await checked(protocolFile(LOST_UPDATE));
    expect(await shown('.history .call')).toEqual(['c.fetchAndAdd() → 0', 'c.fetchAndAdd() → 0']);
    const [first, second] = await Promise.all((await page.locator('.call').all()).map((bar) => bar.boundingBox()));
    expect([first.x < second.x, second.x < first.x + first.width, first.y < second.y]).toEqual([true, true, true]);
    await press('Home', 'ArrowRight');
    expect(await shown('.processes .changed')).toContain('seen = 0');
  });

  test('faults, crashes and the environment show, and each verdict opens its own run', async () => {
    const file = protocolFile(`export default protocol({}, (_, shared) => {
      const { r, clock } = shared({ r: register(0), clock: objectType({ initial: 0,
        operations: { read: (state) => ({ state, response: state }) },
        events: { tick: (s) => (s ? [] : [{ state: 1 }]) } }) });
      return { processes: 2, crashes: 1, explicitCrashes: true, faults: [{ mode: 'crash', objects: [r], budget: 1 }],
        invariants: { works: ({ processes }) => processes[0].output !== FAILED,
          alive: ({ processes }) => !processes[1].crashed, early: ({ state }) => state(clock) === 0 },
        *process() { return yield* r.read(); } };
    });`);
    await checked(file);
    expect(await shown('.card.faulty')).toEqual([expect.stringMatching(/^r.read\(\) → FAILED fault: crash/)]);
    await page.getByRole('link', { name: /alive/ }).click();
    expect([await shown('h2'), await shown('[data-lane="1"] .card')]).toEqual([
      ['Counterexample to alive'],
      ['crashes'],
    ]);
    await page.getByRole('link', { name: /early/ }).click();
    expect(await shown('[data-lane=environment] .card')).toEqual(['clock.tick()']);
    await page.goBack();
    await expect.poll(() => shown('h2')).toEqual(['Counterexample to alive']);
  });

  test('only a full pass says that every property holds', async () => {
    await checked(example('test-and-set'));
    expect(await shown('.headline b')).toEqual(['Every property holds.']);
    await checked(example('test-and-set'), { maxStates: 10 });
    expect(await shown('.headline b')).toEqual(['3 of 3 properties are not settled.']);
    expect(await shown('.notice')).toContainEqual(expect.stringContaining('stopped early'));
  });

  test('the valence graph is laid out and coloured, and a critical node opens its explanation', async () => {
    expect(bivalent(['valence', example('test-and-set'), '--html', 'valence.html']).status).toBe(0);
    await open(readFileSync(join(scratch, 'valence.html'), 'utf8'));
    const nodes = await page
      .locator('figure >> nth=0 >> .node rect')
      .evaluateAll((rects) =>
        rects.map((rect) => ({ ...rect.getBoundingClientRect().toJSON(), fill: getComputedStyle(rect).fill })),
      );
    // 3 bivalent configurations, the critical one, and the two univalent regions.
    expect([nodes.length, new Set(nodes.map(({ fill }) => fill)).size]).toEqual([6, 4]);
    const overlap = (a, b) => a !== b && a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
    expect(nodes.filter((a) => nodes.some((b) => overlap(a, b)))).toEqual([]);

    const critical = page.locator('.node.critical').nth(1);
    await critical.hover();
    expect(await shown('.schedule')).toEqual(['bivalent {0, 1} after p0: prefer[0].write(1) · p1: prefer[1].write(0)']);
    await critical.click();
    expect(await shown('.panel h2')).toEqual([expect.stringContaining('Critical configuration 2')]);
    expect(await shown('.explanation li')).toContain('Every process is poised on race.');
    expect(await shown('.card.pending')).toEqual(['race.testAndSet() 1-valent', 'race.testAndSet() 0-valent']);
  });

  test("a large graph is summarised, and an address opens the adversary's cycle", async () => {
    const result = await valence(backOff('processes: 3'), { graph: true, maxNodes: 30 });
    await open(valencePage(result), '#adversary');
    expect(result.bivalent).toBeGreaterThan(200);
    expect(await page.locator('[data-node]').count()).toBe(30);
    expect((await shown('.note'))[0]).toMatch(/^30 of the [\d,]+ bivalent configurations are drawn/);
    expect(await shown('.explanation')).toEqual([expect.stringContaining('stays bivalent for ever')]);
  });

  test('a valence page with nothing to draw still says what was found', async () => {
    await analysed(consensusFile('r: register(0)', 'for (;;) yield* o.r.read();'));
    await press('ArrowRight');
    expect(await shown('.counts tr')).toEqual(['no decision 4']);
  });

  test.each([
    ['check', checked],
    ['valence', analysed],
  ])('markup in names, values and source stays text on the %s page', async (_, visit) => {
    const file = protocolFile(
      `const text = ${JSON.stringify(MARKUP)};
      export default protocol({ note: text }, (_, shared) => {
        const { c } = shared({ c: consensusObject() });
        return { processes: 2, task: consensus([text, 'b']),
          invariants: { [text]: ({ processes }) => !processes[0].done },
          *process({ input }) { const won = yield* c.propose(input); yield* label(text); return won; } };
      });`,
      `<b id=made>'&lt;.ts`,
    );
    await visit(file);
    expect(await page.locator('img, #made').count()).toBe(0);
    expect(await page.locator('script').count()).toBe(1);
    expect(await page.title()).toContain(file);
    expect((await shown('.card'))[0]).toContain(`c.propose(${JSON.stringify(MARKUP)})`);
    expect((await shown('.listing'))[0]).toContain(JSON.stringify(MARKUP));
  });
});
