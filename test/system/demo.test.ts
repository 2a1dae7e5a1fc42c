import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { hushcut } from '../support/cli.js';
import { ffmpeg } from '../support/ffmpeg.js';
import { inspect } from '../support/inspect.js';
import {
  button,
  download,
  file,
  keep,
  NAME,
  openTalk,
  page,
  pause,
  range,
  renderedFrames,
  SOUND,
  server,
  summary,
  THUMBNAILS,
  text,
  upload,
} from '../support/page.js';
import { ffmpegChildren, waitForChildren } from '../support/processes.js';
import { makeRecording } from '../support/recording.js';

test('renders the frames that the threshold and a kept pause leave, and plays the result', async () => {
  await openTalk();
  await page.getByLabel('Threshold').fill('-60');
  await summary().toBe('9.0 s → 9.0 s, 0 cuts');
  await page.getByLabel('Threshold').fill('-35');
  await keep(1);
  await summary().toBe('9.0 s → 7.0 s, 2 cuts');

  expect(await renderedFrames()).toEqual([...range(0, 30), ...range(60, 210), ...range(240, 270)]);
  await expect.poll(() => page.getByLabel('Result').evaluate((video) => video.duration)).toBeCloseTo(7, 0);
  expect(await page.getByLabel('Console').inputValue()).toContain('ffmpeg');
  await text(page.locator('.name')).toBe(NAME);
  await text(page.locator('code')).toBe(
    `hushcut '<img src=x> it'"'"'s.mp4' -n -35dB -d 0.5 --margin 0.1 --keep 4-5 -o '<img src=x> it'"'"'s-cut.mp4'`,
  );
});

test('moves edges to the frame by mouse and by keyboard, undoes, and shows a command that cuts the same', async () => {
  await openTalk();
  const { x, y, width } = await pause(0).boundingBox();
  await page.mouse.move(x, y + 60);
  await page.mouse.down();
  await page.mouse.move(x + width / 3, y + 60, { steps: 3 });
  await page.mouse.up();
  await summary().toBe('9.0 s → 6.3 s, 3 cuts');

  await pause(0).click();
  await page.keyboard.press('n');
  await page.keyboard.press('Enter');
  await summary().toBe('9.0 s → 7.3 s, 2 cuts');
  await page.keyboard.press('Control+z');
  await summary().toBe('9.0 s → 6.3 s, 3 cuts');
  for (const key of ['Tab', 'ArrowLeft', 'Tab', 'ArrowLeft', 'ArrowLeft']) await page.keyboard.press(key);

  const frames = [...range(0, 40), ...range(60, 117), ...range(144, 210), ...range(240, 270)];
  expect(await renderedFrames()).toEqual(frames);
  const [flags] = /-n .*(?= -o )/.exec(await page.locator('code').textContent());
  const { exitCode } = await hushcut([file('talk.mp4'), ...flags.split(' '), '-o', file('by-command.mp4')]);
  expect(exitCode).toBe(0);
  expect((await inspect(file('by-command.mp4'))).video[0].numbers).toEqual(frames);
});

test('skips the cuts while playing', async () => {
  await openTalk();
  await button('Play').click();
  await page.waitForFunction(() => document.querySelector('video').currentTime > 2.2);
  const secondPartStart = await page.getByLabel('Source').evaluate((video) => video.played.start(1));
  expect(secondPartStart).toBeCloseTo(2, 1);
});

test('keeps the recording, the settings and the edits across a reload, and exports them', async () => {
  await openTalk();
  await page.getByLabel('Margin after sound').fill('0.3');
  await keep(2);
  await page.reload();
  await summary().toBe('9.0 s → 7.4 s, 2 cuts');

  const list = await download(button('Download the cuts'));
  const spans = JSON.parse(readFileSync(list.path, 'utf8')).keep;
  expect(spans.flatMap(({ start, end }) => [start, end])).toEqual([0, 1.2, 2, 4.2, 5, 9].map((n) => expect.closeTo(n)));
  await page.getByLabel('Format').selectOption('edl');
  const timeline = await download(button('Download the cuts'));
  expect(timeline.name).toMatch(/it's\.edl$/);
  expect(readFileSync(timeline.path, 'utf8')).toContain('00:00:02:00 00:00:04:06');
});

test('opens the example in one click, with thumbnails, and zooms', async () => {
  await page.unroute(THUMBNAILS);
  await button('Try the example').click();
  expect(await page.getByLabel('Listen for speech').isChecked()).toBe(true);
  await summary().toMatch(/s → .* s, [1-9]\d* cuts/);
  await page.waitForFunction(() => document.querySelector('.thumbnails img')?.naturalWidth > 0);
  await button('Zoom in').click();
  await expect.poll(() => page.locator('.scroller').evaluate((box) => box.scrollWidth / box.clientWidth)).toBe(2);
});

test('renders a recording that has only sound', async () => {
  await makeRecording(file('voice.wav'), { seconds: 9, sound: SOUND, video: [] });
  await upload(file('voice.wav'), 'voice.wav');
  await page.getByLabel('Threshold').fill('-35');
  await keep(0);
  await summary().toMatch(/→ [67]\.\d s, 2 cuts/);
  await button('Render').click();
  const { name, path } = await download(page.getByRole('link', { name: /^Download/ }));
  expect(name).toBe('voice-cut.wav');
  // Each of the two cuts is a gap of 1.23 s, less its margins.
  expect((await inspect(path)).audio[0].endSeconds).toBeCloseTo(9 - 2 * 1.03, 1);
});

test('cancels a render and leaves no ffmpeg running', async () => {
  const inputs = ['-f', 'lavfi', '-i', 'testsrc2=s=640x360:d=20', '-f', 'lavfi', '-i', 'sine=d=20'];
  await ffmpeg([...inputs, '-preset', 'ultrafast', '-crf', 40, file('long.mp4')]);
  await upload(file('long.mp4'));
  await page.getByLabel('Threshold').fill('-60');
  await page.getByLabel('Extra encoder options').fill('-c:v libx264 -preset placebo -crf 0');
  await button('Render').click();
  await waitForChildren(process.pid, /placebo/);
  expect(await page.getByRole('progressbar', { name: 'Rendering' }).isVisible()).toBe(true);
  await button('Cancel').click();
  await page.getByText('The render was cancelled.').waitFor();
  expect((await ffmpegChildren()).filter(({ command }) => command.includes('placebo'))).toEqual([]);
  expect(await page.getByRole('link').count()).toBe(0);
});

test('explains a file that is not media and an option that is not allowed, and goes on working', async () => {
  writeFileSync(file('notes.mp4'), 'These are only notes.');
  await upload(file('notes.mp4'), 'notes.mp4');
  await text(page.getByRole('alert')).toMatch(/notes\.mp4.* not .*(media|video|audio)/);
  await openTalk();
  expect(await page.getByRole('alert').count()).toBe(0);
  await page.getByLabel('Extra encoder options').fill('-passlogfile notes');
  await button('Render').click();
  await text(page.getByRole('alert')).toContain('-passlogfile');
});

test('takes a dropped file, and fits a narrow window', async () => {
  await page.setViewportSize({ width: 360, height: 700 });
  await page.evaluate(
    (bytes) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([new Uint8Array(bytes)], `${'long'.repeat(30)}.mp4`));
      document.body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true, cancelable: true }));
    },
    [...readFileSync(file('talk.mp4'))],
  );
  await summary().toContain('9.0 s →');
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(360);
});

test('lists the licences of its scripts and of its styles', async () => {
  const notices = await (await fetch(`${server.url}/THIRD-PARTY-LICENSES.txt`)).text();
  for (const name of ['preact', 'daisyui', 'tailwindcss']) {
    expect(notices).toMatch(new RegExp(`^${name} [\\d.]+ \\(MIT\\)\\s+(The )?MIT License`, 'm'));
  }
});
