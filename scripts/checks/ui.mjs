import { join } from 'node:path';
import { launchChromium } from './chromium.mjs';
import { withUi } from './commands.mjs';
import { assertPausesRemoved } from './media.mjs';

/** Opens talk.mp4 with the installed `hushcut ui`, and renders it in Chromium. */
export async function checkUi(project) {
  const browser = await launchChromium();
  const render = async (address) => {
    const page = await browser.newPage();
    await page.goto(address);
    // These cuts are the voice detector's. The expected length goes by loudness.
    await page.getByText(/7 cuts/).waitFor();
    await page.getByText('Threshold and margins').click();
    await page.getByLabel('Threshold').fill('-49');
    await page.getByRole('button', { name: 'Render', exact: true }).click();
    await page.getByText(/Saved as/).waitFor();
    await assertPausesRemoved(join(project.folder, 'talk.mp4'), join(project.folder, 'talk-cut.mp4'));
    await page.goto(address.replace(/#.*/, '&again'));
    await page.getByRole('button', { name: 'Try the example' }).click();
    await page.getByText(/ s → .* cuts/).waitFor();
  };
  await withUi(['talk.mp4'], project, render).finally(() => browser.close());
}
