import { expect, test } from 'vitest';
import { ffmpeg } from '../support/ffmpeg.js';
import {
  accessibilityFaults,
  button,
  file,
  inFirefox,
  openNamed,
  page,
  press,
  SOUND,
  source,
} from '../support/page.js';
import { makeRecording } from '../support/recording.js';

/** Notes in `window.sent` each piece of sound that the page schedules. */
const listen = () =>
  page.addInitScript(() => {
    const { start } = AudioBufferSourceNode.prototype;
    AudioBufferSourceNode.prototype.start = function (at) {
      const { context, buffer } = this;
      if (window.sent?.context !== context) window.sent = { context, startsAt: at, seconds: 0, energy: 0 };
      window.sent.seconds += buffer.duration;
      window.sent.energy += buffer.getChannelData(0).reduce((sum, each) => sum + each * each, 0) / context.sampleRate;
      start.call(this, at);
    };
  });

async function playAll() {
  await press('Home', ' ');
  await button('Pause').waitFor();
  await button('Play').waitFor();
  return page.evaluate(() => ({
    seconds: window.sent.seconds,
    db: 10 * Math.log10(window.sent.energy / window.sent.seconds),
  }));
}

test('the settings are heard, B gives the original sound, and the page says what it does not play', async () => {
  await listen();
  await openNamed(file('talk.mp4'));
  await page.getByLabel('Clean the sound').check();
  await page.getByLabel('Even out the speech').check();
  await page.getByLabel('Speed of the talk').selectOption('2');
  await page.getByLabel('Dissolves').selectOption('0.2');
  await page.getByLabel('Level the sound').selectOption('-23');
  await page.getByText('Only in the render: dissolves.').waitFor();
  expect(await page.locator('code').textContent()).toMatch(/--speed 2 --loudness -23 --denoise --dissolve 0.2 --even/);
  await page.getByLabel('Clean the sound').uncheck();
  await page.locator('.overview').focus();
  const levelled = await playAll();
  await press('b');
  expect(await page.getByLabel('Original sound').isChecked()).toBe(true);
  const original = await playAll();
  // The fixture's sound is at -12 dB.
  expect([levelled, original]).toEqual(
    [-23, -12].map((db) => ({ seconds: expect.closeTo(3, 1), db: expect.closeTo(db, -0.5) })),
  );
  expect(await accessibilityFaults()).toEqual([]);
});

/** The picture's lag at 2.5 s of the result, which is 3.5 s of the source. */
async function lagAfterCut() {
  await press(' ');
  const lag = await page.waitForFunction(() => {
    const { context, startsAt } = window.sent ?? {};
    const seconds = context?.currentTime - context?.outputLatency - startsAt;
    return seconds > 2.3 && { seconds: seconds + 1 - document.querySelector('video').currentTime };
  });
  return (await lag.jsonValue()).seconds;
}

test('a picture that no browser plays comes in pieces, and keeps step with the sound across a cut', async () => {
  await makeRecording(file('old.avi'), {
    seconds: 9,
    sound: SOUND,
    videoArgs: ['-c:v', 'mjpeg'],
    audioArgs: ['-c:a', 'pcm_s16le'],
  });
  await listen();
  await openNamed(file('old.avi'));
  await source('videoWidth').toBe(64);
  expect(Math.abs(await lagAfterCut())).toBeLessThan(0.15);
  await press('End');
  await button('Play').waitFor();
  await source('currentTime').toBeCloseTo(9, 1);
});

test('Firefox plays PCM in MOV, and says that it cannot in the result', async () => {
  await ffmpeg(['-i', file('talk.mp4'), '-c:v', 'copy', '-c:a', 'pcm_s16le', file('pcm.mov')]);
  await inFirefox();
  await listen();
  await openNamed(file('pcm.mov'));
  await press(' ');
  await source('currentTime').toBeGreaterThan(2.2);
  expect(await page.evaluate(() => window.sent.energy)).toBeGreaterThan(0.1);
  await button('Render').click();
  await page.getByText('cannot play the sound of this file').waitFor({ state: 'attached' });
});
