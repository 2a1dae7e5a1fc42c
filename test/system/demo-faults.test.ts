import { copyFileSync, renameSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { execaNode } from 'execa';
import { expect, onTestFinished, test } from 'vitest';
import { ffmpeg } from '../support/ffmpeg.js';
import {
  accessibilityFaults,
  button,
  chooseLevel,
  download,
  file,
  keep,
  newTab,
  openNamed,
  page,
  pause,
  press,
  SOUND,
  selected,
  source,
  struck,
  summary,
  text,
  upload,
  word,
} from '../support/page.js';
import { makeRecording } from '../support/recording.js';

const advice = () => text(page.locator('.summary + .hint'));
const give = (label, name, content) =>
  page
    .getByLabel(label, { exact: true })
    .setInputFiles({ name, mimeType: '', buffer: Buffer.from(JSON.stringify(content)) });

/** One word in each of the first three stretches of sound. */
async function openWithWords(options) {
  await openNamed(file('talk.mp4'), options);
  const words = ['One', 'two', 'three'].map((word, at) => ({ word, start: 3 * at + 0.2, end: 3 * at + 0.8 }));
  await give('Transcript file', 'talk.json', { language: 'en', segments: [{ words }] });
}

test('a recording that states no duration is opened, played and rendered', async () => {
  await ffmpeg(['-i', file('talk.mp4'), '-c:v', 'libvpx', '-deadline', 'realtime', '-live', 1, file('live.webm')]);
  await upload(file('live.webm'), 'live.webm');
  await chooseLevel();
  await summary().toMatch(/^9.0 s → 6.\d s, 3 cuts$/);
  await source('duration').toBeCloseTo(9, 0);
  await button('Render').click();
  await text(page.locator('.saved')).toMatch(/^Done: 6.\d s/);
});

test('N and P after A go to the cuts that A passed, and K keeps during A but only stops other playback', async () => {
  const cut = [{ start: 2.5, end: 2.8 }];
  await openNamed(file('talk.mp4'), { start: { cut } });
  await source('readyState').toBeGreaterThan(0);
  await press('n', 'a');
  await source('currentTime').toBeGreaterThan(3);
  await press('n');
  await selected().toBe('Cut: 0.30 s from 0:02.50');
  await press('a');
  await source('currentTime').toBeGreaterThan(3);
  await press('p');
  await selected().toBe('Cut: 1.00 s from 0:01.00');

  await source('paused').toBe(false);
  await press('k');
  await source('paused').toBe(true);
  await selected().toBe('');
  await summary().toBe('9.0 s → 5.7 s, 4 cuts');
  await press('Home', 'n', 'a', 'k');
  await summary().toBe('9.0 s → 6.7 s, 3 cuts');
  await source('paused').toBe(true);
});

test('a kept pause stays listed when the margins shrink, and a narrow cut has edges for a key and a pointer', async () => {
  await openNamed(file('talk.mp4'), { start: { cut: [{ start: 3, end: 3.1 }] } });
  await pause(1).click();
  const { x, y } = await page.getByLabel('Pause end').nth(0).boundingBox();
  const end = await page.locator('[aria-current=true] ~ .handle').last().boundingBox();
  const second = (await page.locator('.track').boundingBox()).width / 9;
  expect(end.x).toBeGreaterThan(x + second);
  await page.mouse.move(end.x + 8, y + 60);
  await page.mouse.down();
  await page.mouse.move(end.x + 8 + 0.3 * second, y + 60, { steps: 3 });
  await page.mouse.up();
  await selected().toBe('Cut: 0.40 s from 0:03.00');
  await button('Render').focus();
  await press('g', 'ArrowLeft', 'g', 'ArrowRight');
  await selected().toBe('Cut: 0.60 s from 0:02.90');

  await keep(0);
  for (const side of ['before', 'after']) await page.getByLabel(`Margin ${side}`).fill('0.03');
  await text(page.getByRole('listbox')).toMatch(/^0:00.9 0.1 s cut0:01.0 1.0 s kept/);
});

test('words under a cut can be restored, and struck words outlast an imported list', async () => {
  await openWithWords({ start: { cut: [{ start: 2.9, end: 4 }] } });
  await word(1).click();
  await button('Restore').click();
  await summary().toMatch(/^9.0 s → 5.[56] s/);
  await word(0).click();
  await press('Delete');
  await struck().toEqual(['One']);

  const cutList = { version: 1, keep: [{ start: 0, end: 5 }] };
  await give('Cut list', 'list.json', cutList);
  await summary().toMatch(/^9.0 s → 4.\d s/);
  await struck().toEqual(['One']);
  await word(2).click();
  await button('Restore').click();
  await summary().toMatch(/^9.0 s → [45].\d s, 3 cuts/);
  await struck().toEqual(['One']);
  expect((await download(button('Download the cuts'))).name).toBe('talk.cuts.json');
  await text(page.locator('code')).toContain(' --cuts talk.cuts.json ');
});

test('a double click renders once, the result plays large, a strike makes it stale, and the next video keeps its picture', async () => {
  await openWithWords();
  await word(0).waitFor();
  await button('Render').dblclick({ delay: 100 });
  await text(page.locator('.saved')).toMatch(/talk-cut\.mp4$/);
  await button('Play it').click();
  const result = page.getByLabel('Result');
  await expect.poll(() => result.evaluate((video) => video.currentTime)).toBeGreaterThan(0);
  expect((await result.boundingBox()).width).toBeGreaterThan(900);
  await press('Escape');
  await expect.poll(() => result.evaluate((video) => video.paused)).toBe(true);
  await word(1).click();
  await press('Delete');
  await text(page.locator('.saved')).toContain('lacks your latest changes');

  await page.getByLabel('Save as').selectOption('mp3');
  await page.reload();
  await text(page.locator('code')).toMatch(/talk-cut\.mp3$/);
  await upload(file('talk.mp4'), 'next.mp4');
  await text(page.locator('code')).toMatch(/next-cut\.mp4$/);
});

test('a mix is offered no EDL, and renders with no warning of a cut list', async () => {
  await makeRecording(file('long.wav'), {
    seconds: 13,
    sound: SOUND.map(([from, to]) => [from + 2, to + 2]),
    video: [],
  });
  const offsets = [undefined, -2];
  const mix = ['talk.mp4', 'long.wav'].map((name, at) => ({ input: file(name), offsetSeconds: offsets[at] }));
  await openNamed({ mix });
  expect(await page.getByLabel('Format').textContent()).not.toContain('EDL');
  await button('Render').click();
  await text(page.locator('.saved')).toContain('Done');
  expect((await page.locator('.note').allTextContents()).join()).not.toContain('cut list');
});

test('advice names the true cause: motion, edits, a picture, a file that was moved', async () => {
  await ffmpeg(['-i', file('talk.mp4'), '-frames:v', 1, file('still.jpg')]);
  await upload(file('still.jpg'), 'still.jpg');
  await text(page.getByRole('alert')).toMatch(
    /^still.jpg is not a kind of recording .*\nUse an audio or video file\.$/,
  );

  copyFileSync(file('talk.mp4'), file('moving.mp4'));
  await openNamed(file('moving.mp4'), { start: { keep: [{ start: 0, end: 9 }] } });
  await advice().toContain('your edits keep every pause');
  await button('Clear edits').click();
  await page.getByLabel('Motion').selectOption('');
  await advice().toContain('motion keeps every pause');

  renameSync(file('moving.mp4'), file('moved.mp4'));
  await page.getByLabel('Motion').selectOption('0,0,70%,100%');
  await text(page.getByRole('alert')).toMatch(/moving.mp4 does not exist\.\nCheck/);
});

test('the demo with no file answers only with its key', async () => {
  const demo = execaNode(fileURLToPath(new URL('../../scripts/demo.mjs', import.meta.url)), ['--port', '0'], {
    reject: false,
  });
  onTestFinished(async () => {
    demo.kill('SIGINT');
    await demo;
  });
  const { value } = await demo.iterable({ preserveNewlines: false }).next();
  const address = /http\S+/.exec(value)[0];
  const { origin, search } = new URL(address);
  expect((await fetch(`${origin}/api/recordings/example`, { method: 'POST' })).status).toBe(403);
  expect((await fetch(`${origin}/api/recordings/example${search}`, { method: 'POST' })).status).toBe(200);
});

test('a first visit shows few controls, and the keyboard opens the rest and reaches every one', async () => {
  await newTab(page.context(), { isFolded: true });
  await openNamed(file('talk.mp4'));
  const controls = page.locator(':is(button, input, select):not([tabindex="-1"]):visible');
  expect(await controls.count()).toBeLessThanOrEqual(21);
  expect(await accessibilityFaults()).toEqual([]);

  await page.evaluate(() => addEventListener('focusin', ({ target }) => target.setAttribute('data-reached', '')));
  const last = page.locator('code[data-reached]');
  for (let count = 0; count < 100 && (await last.count()) === 0; count++) {
    await press('Tab');
    if (await page.locator('summary:focus').count()) await press('Enter');
  }
  expect(await page.locator('details:not([open]):visible').count()).toBe(0);
  const missed = controls.and(page.locator(':not([data-reached], :disabled)'));
  expect(await missed.evaluateAll((all) => all.map(({ outerHTML }) => outerHTML))).toEqual([]);
});
