import { expect, test } from 'vitest';
import { hushcut } from '../support/cli.js';
import { ffmpeg } from '../support/ffmpeg.js';
import { inspect } from '../support/inspect.js';
import { measureLoudness } from '../support/microphones.js';
import {
  button,
  download,
  file,
  openNamed,
  openTalk,
  page,
  pause,
  pointAt,
  press,
  range,
  renderedFrames,
  source,
  summary,
  text,
  upload,
} from '../support/page.js';
import { TALK_PATH } from '../support/spoken-words.js';

test('Space plays and pauses wherever the focus is but on a box, which it ticks, and a click seeks and selects without keeping', async () => {
  await openTalk();
  await page.mouse.click(...(await pointAt(4.5)));
  await source('currentTime').toBeCloseTo(4.5, 1);
  expect(await pause(1).getAttribute('aria-current')).toBe('true');
  for (const control of [pause(1), button('Render'), page.getByLabel('Threshold'), page.getByLabel('Playhead')]) {
    await page.mouse.click(...(await pointAt(2.5)));
    await control.focus();
    for (const isPaused of [false, true]) {
      await page.keyboard.press('Space');
      await source('paused').toBe(isPaused);
    }
  }
  await summary().toBe('9.0 s → 6.0 s, 3 cuts');
  expect([await page.getByLabel('Auto').isChecked(), await page.getByRole('link').count()]).toEqual([false, 0]);
  await page.getByLabel('Auto').press('Space');
  expect(await page.getByLabel('Auto').isChecked()).toBe(true);
  await source('paused').toBe(true);
});

test('keys go from cut to cut, play across one and keep it, and zoom centres on the playhead', async () => {
  await openTalk();
  await source('readyState').toBeGreaterThan(0);
  for (const key of 'nnnp') await page.keyboard.press(key);
  await source('currentTime').toBeCloseTo(4, 1);
  await page.keyboard.press('a');
  await source('currentTime').toBeGreaterThan(6.4);
  await source('paused').toBe(true);
  const played = await page
    .getByLabel('Source')
    .evaluate(({ played }) => [played.start(0), played.start(1), played.end(1)]);
  expect(played).toEqual([2.5, 5, 6.5].map((seconds) => expect.closeTo(seconds, 0)));
  await page.keyboard.press('k');
  await summary().toBe('9.0 s → 7.0 s, 2 cuts');

  await page.mouse.click(...(await pointAt(3)));
  for (const _ of range(0, 2)) await button('Zoom in').click();
  const [line, box] = await Promise.all(['.playhead', '.scroller'].map((name) => page.locator(name).boundingBox()));
  expect(Math.abs(line.x - box.x - box.width / 2)).toBeLessThan(5);
});

test('deletes a stretch that is dragged over, with undo', async () => {
  await openTalk();
  await page.mouse.move(...(await pointAt(3.5)));
  await page.mouse.down();
  await page.mouse.move(...(await pointAt(2.5)), { steps: 4 });
  await page.mouse.up();
  await page.keyboard.press('Delete');
  await summary().toBe('9.0 s → 5.0 s, 4 cuts');
  expect(await renderedFrames()).toEqual(
    [
      [0, 30],
      [60, 75],
      [105, 120],
      [150, 210],
      [240, 270],
    ].flatMap((span) => range(...span)),
  );
  await button('Undo').click();
  await summary().toBe('9.0 s → 6.0 s, 3 cuts');
});

test('K twice leaves a cut by hand, and a pause whose edges were moved, as they were', async () => {
  await openNamed(file('talk.mp4'));
  await press('n', 'n');
  await page.getByLabel('Pause start').nth(1).press('ArrowRight');
  await page.getByLabel('Pause end').nth(1).press('ArrowRight');
  await page.getByLabel('Pause end').nth(1).press('ArrowRight');
  await page.mouse.move(...(await pointAt(3.5)));
  await page.mouse.down();
  await page.mouse.move(...(await pointAt(2.5)), { steps: 4 });
  await page.mouse.up();
  await press('Delete');
  await summary().toBe('9.0 s → 4.9 s, 4 cuts');
  const command = await page.locator('code').textContent();
  for (const [index, length] of [
    [1, '5.9'],
    [2, '6.0'],
  ]) {
    await pause(index).click();
    await press('k');
    await summary().toBe(`9.0 s → ${length} s, 3 cuts`);
    await press('k');
    await text(page.locator('code')).toBe(command);
  }
});

test("a sped-up pause's edge that is dragged outward speeds up what it passes", async () => {
  await openTalk();
  await page.getByLabel('Pauses', { exact: true }).selectOption('2');
  await summary().toBe('9.0 s → 7.5 s, 3 cuts');
  await page.mouse.move(...(await pointAt(4)));
  await page.mouse.down();
  await page.mouse.move(...(await pointAt(3)), { steps: 3 });
  await page.mouse.up();
  await summary().toBe('9.0 s → 7.0 s, 3 cuts');
  await page.reload();
  await text(page.locator('code')).toMatch(/ --cuts '<img src=x> it.+s\.cuts\.json["'] /);
  const frames = await renderedFrames();
  const countIn = (second) => frames.filter((number) => Math.floor(number / 30) === second).length;
  expect(range(2, 6).map(countIn)).toEqual([30, 15, 15, 30]);
});

test('with voice, motion, faster pauses, loudness and a format, the page, its result and its command agree', async () => {
  const flash = "crop=64:32:0:0,drawbox=c=gray:t=fill,drawbox=w=20:h=20:c=white:t=fill:enable='between(t,6,6.3)'";
  await ffmpeg(['-i', TALK_PATH, '-t', 10, '-vf', flash, '-c:a', 'copy', file('spoken.mp4')]);
  await upload(file('spoken.mp4'), 'spoken.mp4');
  await page.getByLabel('Shortest sound').fill('0.15');
  await page.getByLabel('Pauses', { exact: true }).selectOption('4');
  await page.getByLabel('Level the sound').selectOption('-16');
  await page.getByLabel('Save as').selectOption('mkv');
  await page.locator('[aria-busy=false]').waitFor();
  const unmoved = await page.locator('.summary').textContent();
  await page.getByLabel('Motion').selectOption('');
  await summary().not.toBe(unmoved);

  await button('Render').click();
  const { name, path } = await download(page.getByRole('link', { name: /^Download/ }));
  const command = await page.locator('code').textContent();
  expect(command).toMatch(/--voice .*--min-sound 0.15 --motion --silent-speed 4 --loudness -16 -o spoken-cut.mkv$/);
  expect((await hushcut(command.split(' ').slice(1), { cwd: file() })).exitCode).toBe(0);
  const [rendered, typed] = await Promise.all([inspect(path), inspect(file(name))]);
  expect(rendered.video[0].frames).toEqual(typed.video[0].frames);
  await summary().toContain(`→ ${(rendered.video[0].frames.length / 25).toFixed(1)} s`);
  expect((await measureLoudness(path)).lufs).toBeCloseTo(-16, 0);
});

test('Render and the waveform are in view on a laptop, and the log is folded until a render fails', async () => {
  await openTalk();
  for (const shown of [button('Render'), page.locator('.scroller')]) {
    const { y, height } = await shown.boundingBox();
    expect(y + height).toBeLessThan(768);
  }
  await renderedFrames();
  expect(await page.getByLabel('Console').isVisible()).toBe(false);
  await page.getByLabel('Extra encoder options').fill('-preset hasty');
  await button('Render').click();
  await text(page.getByRole('alert')).toContain('hasty');
  expect(await page.getByLabel('Console').isVisible()).toBe(true);
});

test('once the sound is measured, the controls need no server', async () => {
  await openTalk();
  await page.route('**/api/**', (route) => route.abort());
  await page.getByLabel('Pauses', { exact: true }).selectOption('2');
  await summary().toBe('9.0 s → 7.5 s, 3 cuts');
  await page.getByLabel('Shortest sound').fill('1');
  await summary().toMatch(/→ 6\.\d s/);
});
