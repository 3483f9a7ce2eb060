/** Makes the pictures in docs: `npm run build && npx tsx scripts/report-picture.ts`. */
import { checkPage } from '../src/api/pages.js';
import { check, solvable, solvablePage } from '../src/index.js';
import { packagePath } from '../src/package.js';
import { launchChromium } from './chromium.js';

const result = await check('hierarchy/queue-consensus', { params: { n: 3 }, por: false });
const browser = await launchChromium();
try {
  const page = await browser.newPage({ viewport: { width: 1180, height: 640 } });
  await page.setContent(checkPage(result));
  await page.screenshot({ path: packagePath('docs/report.png'), fullPage: true });
  const options = { params: { rounds: 2 }, complex: true };
  await page.setContent(solvablePage(await solvable(packagePath('examples/snapshot-rounds.ts'), options)));
  await page
    .locator('figure')
    .first()
    .screenshot({ path: packagePath('docs/complex.png') });
} finally {
  await browser.close();
}
