import { copyFileSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { inspect } from '../support/inspect.js';
import {
  button,
  download,
  file,
  openNamed,
  page,
  press,
  saving,
  selected,
  source,
  struck,
  summary,
  text,
  upload,
  word,
} from '../support/page.js';
import { makeRecording } from '../support/recording.js';

const TEXTS = ['First', '<b>bold</b>', 'um,', 'words.', 'Second', 'bold', 'claim.'];
/** Each word lasts 0.6 s, and one starts every 0.8 s. */
const WORDS = TEXTS.map((word, at) => ({ word, start: 0.1 + 0.8 * at, end: 0.7 + 0.8 * at }));
const whisper = (words) => JSON.stringify({ language: 'en', segments: [{ words }] });

function drop(name, content) {
  return page.evaluate(
    ([name, content]) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([content], name));
      document.body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true, cancelable: true }));
    },
    [name, content],
  );
}

let made;
async function openLesson(folder) {
  made ??= makeRecording(file('lesson.mov'), { seconds: 5.6, sound: WORDS.map(({ start, end }) => [start, end]) });
  await made;
  mkdirSync(file(folder));
  copyFileSync(file('lesson.mov'), file(`${folder}/lesson.mov`));
  await openNamed(file(`${folder}/lesson.mov`));
  await drop('lesson.json', whisper(WORDS));
}

test('words follow playback, are found, struck out and cut, and captions are saved with the result', async () => {
  await openLesson('cut');
  await word(1).click();
  await source('currentTime').toBeCloseTo(0.9, 2);
  await press('Space');
  await page.locator('[data-word="1"] ~ [aria-current]').waitFor();
  await press('k');

  const [from, to] = await Promise.all([4, 5].map((index) => word(index).boundingBox()));
  await page.mouse.move(from.x + 1, from.y + 5);
  await page.mouse.down();
  await page.mouse.move(to.x + to.width + 3, to.y + 5, { steps: 3 });
  await page.mouse.up();
  await selected().toBe('“Second bold”: 1.40 s from 0:03.30');
  await press('Delete');
  await button('Strike out fillers').click();
  await struck().toEqual(['um,', 'Second', 'bold']);
  await text(page.locator('.finds')).toBe('1 filler');

  await press('/');
  await expect.poll(() => page.evaluate(() => document.activeElement.type)).toBe('search');
  await page.keyboard.type('SECOND b');
  await press('Enter');
  await text(page.locator('.finds')).toBe('1 of 1 found');
  await source('currentTime').toBeCloseTo(3.3, 2);
  await press('Escape', 'ArrowLeft', 'k');
  await struck().toEqual(['um,', 'bold']);

  writeFileSync(file('cut/lesson-cut.srt'), 'mine');
  await page.getByLabel('Captions').selectOption('srt');
  await button('Render').click();
  await text(page.locator('.saved')).toMatch(/lesson-cut-2\.mov, with lesson-cut-2\.srt$/);
  expect(readdirSync(file('cut'))).toHaveLength(4);
  const { video, audio } = await inspect(file('cut/lesson-cut-2.mov'));
  const isShown = ({ start }) => video[0].numbers.includes(Math.round(30 * (start + 0.3)));
  expect(WORDS.map(isShown)).toEqual([true, true, false, true, true, false, true]);
  expect(audio[0].endSeconds).toBeGreaterThan(5 * 0.6);
  const captions = readFileSync(file('cut/lesson-cut-2.srt'), 'utf8');
  expect(captions.match(/First|um,|words|Second|bold|claim/g)).toEqual(['First', 'bold', 'words', 'Second', 'claim']);
});

test('a transcript and its struck words outlive the server and hold for a copy, and a bad or other transcript is told of', async () => {
  await openLesson('kept');
  await page.getByRole('textbox', { name: 'Transcript' }).focus();
  await press('ArrowRight', 'Shift+ArrowRight', 'Delete');
  await struck().toEqual(TEXTS.slice(0, 2));
  await saving().toBe('All edits are saved.');
  await openNamed(file('kept/lesson.mov'));
  await struck().toEqual(TEXTS.slice(0, 2));
  await summary().toMatch(/^5.6 s → 4.\d s, 1 cut$/);

  await upload(file('lesson.mov'), 'copy.mov');
  await text(page.locator('.name')).toBe('copy.mov');
  await page.getByLabel('Captions').selectOption('vtt');
  await button('Render').click();
  const captions = await download(page.getByRole('link', { name: 'Download copy-cut.vtt' }));
  expect(readFileSync(captions.path, 'utf8')).toMatch(/^WEBVTT\s+.* --> .*\s+um, words/i);

  await drop('notes.json', '{}');
  await text(page.getByRole('alert')).toMatch(/^notes.json: this is JSON of an unknown kind/);
  await drop('other.json', whisper([{ word: 'Late', start: 60, end: 61 }]));
  await page.getByText(/other.json may be of another recording/).waitFor();
  await page.getByText(/2 of the words that you struck out are not in this transcript/).waitFor();
  await summary().toBe('5.6 s → 5.6 s, 0 cuts');
});
