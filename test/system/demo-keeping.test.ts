import { copyFileSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { ffmpeg } from '../support/ffmpeg.js';
import { inspect } from '../support/inspect.js';
import {
  button,
  chooseLevel,
  download,
  file,
  keep,
  openTalk,
  page,
  range,
  renderedFrames,
  restart,
  server,
  summary,
  text,
  upload,
} from '../support/page.js';
import { waitForChildren } from '../support/processes.js';

test('opens a named file in place, saves beside it and over nothing, and exports its path', async () => {
  mkdirSync(file('talks'));
  copyFileSync(file('talk.mp4'), file('talks/week 1.mp4'));
  writeFileSync(file('talks/week 1-cut.mp4'), 'mine');
  await restart({ file: file('talks/week 1.mp4'), key: 'sesame' });
  await page.goto(server.address);
  await chooseLevel();
  await button('Render').click();
  await text(page.locator('.saved')).toBe(`Done: 6.0 s. Saved as ${file('talks/week 1-cut-2.mp4')}`);
  expect(readdirSync(file('talks')).sort()).toEqual(['week 1-cut-2.mp4', 'week 1-cut.mp4', 'week 1.mp4']);
  expect(readFileSync(file('talks/week 1-cut.mp4'), 'utf8')).toBe('mine');
  expect((await inspect(file('talks/week 1-cut-2.mp4'))).video[0].numbers).toHaveLength(180);
  await expect.poll(() => page.getByLabel('Source').evaluate((video) => video.duration)).toBeCloseTo(9, 0);

  await page.getByLabel('Format').selectOption('mlt');
  expect(readFileSync((await download(button('Download the cuts'))).path, 'utf8')).toContain(file('talks/week 1.mp4'));
  expect(await page.getByText(/relink/).count()).toBe(0);
  await page.goto(server.address.replace('sesame', 'guess'));
  await text(page.getByRole('alert')).toMatch(/lacks the key/);
});

test('edits outlive a restart and a new browser, and an upload says that editors must relink', async () => {
  await openTalk();
  await Promise.all([page.waitForResponse((response) => response.request().method() === 'PUT'), keep(1)]);
  await page.getByLabel('Format').selectOption('edl');
  await page.getByText(/relink/).waitFor();
  await restart({ file: file('talk.mp4') });
  const other = await page.context().browser().newPage();
  await other.goto(server.address);
  await other.getByText('Threshold and margins').click();
  await other.getByLabel('Threshold').fill('-35');
  await text(other.locator('.summary')).toBe('9.0 s → 7.0 s, 2 cuts');
  await other.close();
});

test('settings that were stored before there was a voice detector open as they were', async () => {
  const choices = {
    isAuto: false,
    thresholdDb: -35,
    minSilenceSeconds: 0.5,
    marginBeforeSeconds: 0.1,
    marginAfterSeconds: 0.3,
    track: '0',
    encoderOptions: '-crf 30',
  };
  await page.evaluate((stored) => localStorage.setItem('choices', stored), JSON.stringify(choices));
  await upload(file('talk.mp4'), 'talk.mp4');
  await text(page.locator('code')).toBe(
    'hushcut talk.mp4 -n -35dB -d 0.5 --margin 0.1s,0.3s -o talk-cut.mp4 -- -crf 30',
  );
  await summary().toBe('9.0 s → 6.6 s, 3 cuts');
});

test('loads a settings file in place of all its settings, saves one, and renders as it says', async () => {
  await openTalk();
  const load = (settings) =>
    page
      .getByLabel('Settings file')
      .setInputFiles({ name: 'my.json', mimeType: '', buffer: Buffer.from(JSON.stringify(settings)) });
  await load({ version: 1, margin: 1 });
  await text(page.getByRole('alert')).toMatch(/^my.json: there is no setting 'margin'/);
  const settings = { version: 1, thresholdDb: -36, marginAfterSeconds: 0.3, reencode: true };
  await load(settings);
  await text(page.locator('code')).toMatch(/mp4. -n -36dB -d 0.5 --margin 0.1s,0.3s --reencode -o /);
  await summary().toBe('9.0 s → 6.6 s, 3 cuts');
  const saved = await download(button('Save the settings'));
  expect(JSON.parse(readFileSync(saved.path, 'utf8'))).toMatchObject(settings);
  await button('Render').click();
  await expect.poll(() => page.getByLabel('Console').inputValue(), { timeout: 20_000 }).toMatch(/\bencode\b/);
});

test('imports a cut list, with undo, and explains a bad one', async () => {
  await openTalk();
  const importList = (content) =>
    page
      .getByLabel('Cut list', { exact: true })
      .setInputFiles({ name: 'cuts.csv', mimeType: '', buffer: Buffer.from(content) });
  await importList('start,end\n0.5,1.5\n6,7\n');
  await summary().toBe('9.0 s → 2.0 s, 3 cuts');
  expect(await renderedFrames()).toEqual([...range(15, 45), ...range(180, 210)]);
  await page.keyboard.press('Control+z');
  await summary().toBe('9.0 s → 6.0 s, 3 cuts');
  await importList('start,end\n3,2\n');
  await text(page.getByRole('alert')).toMatch(/^cuts.csv: .*not after the start/);
});

test('after a reload, a render shows its progress and Cancel, or its result; so does one of another file', async () => {
  const inputs = ['-f', 'lavfi', '-i', 'testsrc2=s=640x360:d=60', '-f', 'lavfi', '-i', 'sine=d=60:r=8000'];
  await ffmpeg([...inputs, '-preset', 'ultrafast', '-crf', 40, file('long.mp4')]);
  await upload(file('long.mp4'), 'long.mp4');
  await page.getByLabel('Threshold').fill('-60');
  await page.getByLabel('Extra encoder options').fill('-c:v libx264 -preset placebo -crf 0');
  await button('Render').click();
  await waitForChildren(process.pid, /placebo/);
  for (const _ of range(0, 2)) await page.reload();
  await page.getByRole('progressbar', { name: 'Rendering' }).waitFor();
  await button('Cancel').waitFor();

  await page.getByLabel('Extra encoder options').fill('');
  await upload(file('talk.mp4'));
  await page.getByText('Another render is running, of long.mp4').waitFor();
  await button('Cancel it').click();
  await button('Cancel it').waitFor({ state: 'detached' });
  await chooseLevel();
  const frames = await renderedFrames();
  await page.reload();
  const { path } = await download(page.getByRole('link', { name: /^Download/ }));
  expect((await inspect(path)).video[0].numbers).toEqual(frames);
});
