import { expect, test } from 'vitest';
import { ffmpeg } from '../support/ffmpeg.js';
import {
  button,
  file,
  keep,
  openNamed,
  page,
  restart,
  saving,
  server,
  source,
  stored,
  summary,
  THUMBNAILS,
  text,
} from '../support/page.js';

test('thumbnails that never come take one connection, and hold up neither a save nor playback', async () => {
  let waitingCount = 0;
  await page.route(THUMBNAILS, () => waitingCount++);
  await openNamed(file('talk.mp4'));
  await expect.poll(() => waitingCount).toBe(1);
  await keep(1);
  await button('Play').click();
  await source('currentTime').toBeGreaterThan(5);
  await saving().toBe('All edits are saved.');
  expect([waitingCount, await stored()]).toEqual([1, { keep: [{ start: 4, end: 5 }], cut: [] }]);
});

test('an edit that is not saved survives a reload, and then a stopped server', async () => {
  await openNamed(file('talk.mp4'));
  let fail;
  const failing = new Promise((resolve) => {
    fail = resolve;
  });
  await page.route('**/edits', (route) =>
    route.request().method() === 'PUT' ? failing.then(() => route.abort()) : route.continue(),
  );
  await keep(0);
  await saving().toBe('Saving…');
  fail();
  await saving().toMatch(/^Not saved yet/);
  await page.reload();
  await summary().toBe('9.0 s → 7.0 s, 2 cuts');
  expect(await stored()).toEqual({ keep: [], cut: [] });

  await server.close();
  await page.unroute('**/edits');
  await keep(2);
  await saving().toMatch(/^Not saved yet/);
  await openNamed(file('talk.mp4'), { port: Number(new URL(server.url).port), key: 'another' });
  await summary().toBe('9.0 s → 8.0 s, 1 cut');
  await page.getByText(/could not be saved last time are back/).waitFor();
  await saving().toBe('All edits are saved.');
  await page.evaluate(() => localStorage.clear());
  await openNamed(file('talk.mp4'));
  await summary().toBe('9.0 s → 8.0 s, 1 cut');
});

test('measuring shows a bar, and the waveform as far as it has come', async () => {
  await ffmpeg(['-f', 'lavfi', '-i', 'anoisesrc=r=8000:d=900:a=0.3', file('long.wav')]);
  await restart({ file: file('long.wav') });
  await page.goto(server.address);
  const midway = await page.waitForFunction(() => {
    const canvas = document.querySelector('.lane canvas');
    const percent = document.querySelector('[aria-label=Measuring]')?.value;
    const row = canvas?.width && canvas.getContext('2d').getImageData(0, canvas.height / 2, canvas.width, 1).data;
    const drawn = row && (100 * row.filter((alpha, at) => at % 4 === 3 && alpha > 0).length) / canvas.width;
    return percent > 0 && drawn > 0 && { percent, drawn };
  });
  const { percent, drawn } = await midway.jsonValue();
  expect(drawn).toBeLessThan(90);
  expect(Math.abs(percent - drawn)).toBeLessThan(15);
});

test('flags are the starting settings and edits, once, and leave the stored settings alone', async () => {
  const start = { minSilenceSeconds: 0.75, silentSpeed: 5, cut: [{ start: 8.5, end: 1e6 }] };
  await openNamed(file('talk.mp4'), { start });
  await text(page.locator('code')).toMatch(/ -n -35dB -d 0.75 --margin 0.1 --silent-speed 5 --cut 8.5-9(\.\d+)? -o /);
  await summary().toBe('9.0 s → 6.1 s, 4 cuts');
  await button('Undo').click();
  await saving().toBe('All edits are saved.');
  await page.reload();
  await summary().toBe('9.0 s → 6.6 s, 3 cuts');
  const choices = await page.evaluate(() => JSON.parse(localStorage.choices));
  expect(choices).toMatchObject({ voice: true });
  expect([choices.minSilenceSeconds, choices.silentSpeed]).toEqual([undefined, undefined]);
});
