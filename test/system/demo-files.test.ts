import { readFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { ffmpeg } from '../support/ffmpeg.js';
import { inspect } from '../support/inspect.js';
import { record, speaker } from '../support/microphones.js';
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
  press,
  range,
  renderedFrames,
  saving,
  server,
  summary,
  text,
} from '../support/page.js';
import { makeRecording } from '../support/recording.js';

const title = () => text(page.locator('.name'));
const command = () => text(page.locator('code'));
const lanes = () => expect.poll(() => page.locator('.lane').allTextContents(), { timeout: 20_000 });
const kept = () => expect.poll(() => page.getByRole('button', { name: /^Kept pause/ }).count(), { timeout: 20_000 });
const words = () => expect.poll(() => page.locator('[data-word]').count());
const focusedGroup = () => expect.poll(() => page.locator('.more > summary:focus').allTextContents());
const WORDS = JSON.stringify({ segments: [{ words: [{ word: 'Hello', start: 0.2, end: 0.6 }] }] });

function drop(...names) {
  const contents = names.map((name) => [
    name,
    name.endsWith('.json') ? btoa(WORDS) : readFileSync(file(name), 'base64'),
  ]);
  return page.evaluate((contents) => {
    const dataTransfer = new DataTransfer();
    for (const [name, content] of contents)
      dataTransfer.items.add(new File([Uint8Array.from(atob(content), (letter) => letter.charCodeAt(0))], name));
    document.body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true, cancelable: true }));
  }, contents);
}

beforeAll(async () => {
  const host = speaker(1, (seconds) => seconds < 6 || seconds > 9);
  await Promise.all([
    makeRecording(file('picture.mp4'), { seconds: 15, audio: [] }),
    makeRecording(file('sting.mp4'), { seconds: 1, audio: [] }),
    record(file('room.wav'), [[host, 0.5]], { seconds: 15 }),
    record(file('my host.wav'), [[host, 1]], { fromSeconds: 1.5, seconds: 13.5 }),
    record(file('caller.wav'), [[speaker(2, (seconds) => seconds < 4), 1]], { seconds: 12 }),
    record(file('outro.wav'), [[host, 1]], { seconds: 2 }),
  ]);
  await ffmpeg(['-i', file('picture.mp4'), '-i', file('room.wav'), '-c', 'copy', file('camera.mov')]);
  const split = ['-f', 'segment', '-segment_times', 4.4, '-reset_timestamps', 1, '-segment_start_number', 9];
  await ffmpeg(['-i', file('talk.mp4'), '-c:v', 'copy', '-c:a', 'pcm_s16le', ...split, file('part%d.mov')]);
});

const openCamera = (named = file('camera.mov')) =>
  openNamed(named, { start: { thresholdDb: -55, minSilenceSeconds: 1.5 } });

test('a microphone that is dropped on a named camera is aligned, and edits and words go there and back', async () => {
  await openCamera();
  await drop('words.json');
  await keep(0);
  await saving().toBe('All edits are saved.');
  await drop('my host.wav');
  await lanes().toEqual(['my host.wav, began 1.50 s later', 'camera.mov']);
  await kept().toBe(1);
  await words().toBe(1);
  await command().toContain(`hushcut ${file('camera.mov')} 'my host.wav' --mix --align -n -55dB`);
  await page.getByLabel('Format').selectOption('mlt');
  const timeline = readFileSync((await download(button('Download the cuts'))).path, 'utf8');
  expect([...new Set(timeline.match(/(?<=name="resource">)[^<]*\.\w+/g))]).toEqual([file('camera.mov'), 'my host.wav']);
  await button('Render').click();
  await text(page.locator('.saved')).toContain(file('camera-cut.mov'));

  await page.getByRole('button', { name: /^Kept pause/ }).click();
  await press('k');
  await kept().toBe(0);
  await saving().toBe('All edits are saved.');
  await button('Take out my host.wav').click();
  await title().toBe('camera.mov');
  await focusedGroup().toEqual(['Files, intro and outro']);
  await summary().toMatch(/1 cut$/);
});

test('a file that cannot be aligned takes an offset from the keyboard, and another offset loses no edit', async () => {
  await newTab(undefined, { isFolded: true });
  await openCamera();
  await drop('words.json');
  await keep(0);
  await saving().toBe('All edits are saved.');
  await drop('caller.wav');
  await text(page.getByRole('alert')).toMatch(/^caller.wav .*\nGive its offset/);
  await page.keyboard.type('0,5\n');
  await lanes().toContain('caller.wav, began 0.50 s later');
  await command().toMatch(/caller.wav --mix --align --offset caller.wav=0.5 .* --keep /);
  expect(await accessibilityFaults()).toEqual([]);

  await page.getByLabel('Offset of caller.wav').fill('1');
  await press('Enter');
  await lanes().toContain('caller.wav, began 1.00 s later');
  await focusedGroup().toEqual(['Files, intro and outro']);
  await command().not.toContain('--keep');
  await button('Use them at the same times').click();
  await command().toContain('--keep');
  await words().toBe(1);
});

test('parts that are dropped together are joined in order, and the page asks only of what it cannot tell', async () => {
  await drop('sting.mp4', 'part10.mov', 'outro.wav', 'part9.mov');
  await page.getByText('What is sting.mp4?').waitFor();
  expect(await accessibilityFaults()).toEqual([]);
  await press('Tab', 'Tab', 'Tab', 'Tab', 'Enter');
  await button('Intro: sting.mp4').waitFor();
  await chooseLevel();
  await page.reload();
  await summary().toBe('9.0 s → 9.0 s, 3 cuts');
  await command().toMatch(/^hushcut part9.mov part10.mov --join .* --intro sting.mp4 --outro outro.wav /);
  const talk = [...range(0, 30), ...range(60, 120), ...range(150, 210), ...range(240, 270)];
  expect(await renderedFrames()).toEqual([...range(0, 30), ...talk, ...Array(60).fill(269)]);

  await button('No outro').click();
  await summary().toBe('9.0 s → 7.0 s, 3 cuts');
  await command().not.toContain('--outro');
});

test('only an intro that was named or chosen is used, and the printed address shows the named file again', async () => {
  await page.evaluate(() => localStorage.setItem('choices', '{"version":1,"outro":"/gone/outro.wav"}'));
  const port = Number(new URL(server.url).port);
  await openNamed(file('talk.mp4'), { port, key: 'new', start: { intro: file('sting.mp4') } });
  await summary().toBe('9.0 s → 7.0 s, 3 cuts');
  await button('No intro').click();
  await command().not.toMatch(/--intro|--outro/);
  await page.getByLabel('The outro’s file').setInputFiles(file('sting.mp4'));
  await summary().toBe('9.0 s → 7.0 s, 3 cuts');
  await button('Render').click();
  await text(page.locator('.saved')).toContain(file('talk-cut.mp4'));
  expect((await inspect(file('talk-cut.mp4'))).video[0].numbers.slice(-31)).toEqual([269, ...range(0, 30)]);

  const settings = { name: 'show.json', mimeType: '', buffer: Buffer.from('{"version":1,"intro":"tune.mp3"}') };
  await page.getByLabel('Settings file').setInputFiles(settings);
  await page.getByText('The page cannot open tune.mp3 by its name').waitFor();
  await command().not.toContain('--intro');

  await page.getByLabel('Further files').setInputFiles([file('part9.mov'), file('picture.mp4')]);
  await button('Leave it out').click();
  await page.getByText('What is picture.mp4?').waitFor();
  await button('Another recording').click();
  await text(page.getByRole('alert')).toContain('picture.mp4 has no sound');
  await drop('part9.mov');
  await button('Another recording').click();
  await title().toBe('part9.mov');
  await page.goto(server.address);
  await title().toBe('talk.mp4');
});
