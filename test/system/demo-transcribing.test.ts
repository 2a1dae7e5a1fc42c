// Transcribing runs the real engine, on speech by espeak-ng, with a model that is fetched as users fetch it.
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { execa } from 'execa';
import { expect, onTestFinished, test } from 'vitest';
import { hushcut } from '../support/cli.js';
import { ffmpeg, ffprobe } from '../support/ffmpeg.js';
import {
  accessibilityFaults,
  button,
  download,
  file,
  newBrowser,
  newTab,
  openNamed,
  page,
  press,
  saved,
  source,
  stored,
  summary,
  text,
  turnTo,
  unfoldAll,
  word,
} from '../support/page.js';
import { makeRecording } from '../support/recording.js';

const TEXTS = 'So we will now start with the— So we will now start with the well-known hush cut.'.split(' ');
/** Each word lasts 0.3 s, and one starts every 0.4 s. */
const WORDS = TEXTS.map((text, at) => ({ text, startSeconds: 0.1 + 0.4 * at, endSeconds: 0.4 + 0.4 * at }));
const transcript = { name: 'lesson.json', transcript: { language: 'en', words: WORDS } };
const struck = () => expect.poll(async () => (await page.getByRole('deletion').allTextContents()).join(' '));
const titles = () =>
  expect.poll(() => page.getByLabel(/^Chapter at/).evaluateAll((all) => all.map(({ value }) => value)));

async function enter(typed, key = 'Enter') {
  await page.locator('[type=text]:focus').waitFor();
  await page.keyboard.type(typed);
  await press(key);
}

let made;
async function openLesson() {
  const sound = WORDS.map(({ startSeconds, endSeconds }) => [startSeconds, endSeconds]);
  made ??= makeRecording(file('lesson.wav'), { seconds: 6.9, sound, video: [] });
  await made;
  await openNamed(file('lesson.wav'), { transcript, start: { speed: 2 } });
}

test('a retake is struck, heard uncut and restored, and words are corrected for the captions', async () => {
  await openLesson();
  await button('Strike out retakes').click();
  await struck().toBe('So we will now start with the—');
  await button('Next').click();
  await text(page.locator('.finds')).toBe('1 of 1 retake');
  await press('u');
  await page.waitForFunction(() => document.querySelector('[aria-label=Preview] b').textContent.startsWith('0:01'));
  await press('Space');
  await button('Restore').click();
  await struck().toBe('');

  const before = await page.locator('.summary').textContent();
  await page.getByLabel('Search the words').fill('well known');
  await press('Enter', 'Escape', 'ArrowRight', 'Shift+ArrowRight', 'e');
  await enter('never', 'Escape');
  await press('e');
  await enter('hushcut.');
  await text(word(15)).toBe('hushcut.');
  await press('Control+z');
  await text(word(15)).toBe('hush');
  await press('Control+y');
  await saved();
  await openLesson();
  await text(word(15)).toBe('hushcut.');
  await summary().toBe(before);

  await page.getByLabel('Captions').selectOption('srt');
  await button('Render').click();
  await text(page.locator('.saved')).toMatch(/with lesson-cut\.srt$/);
  const captions = readFileSync(file('lesson-cut.srt'), 'utf8');
  expect(captions).toMatch(/well-known\shushcut\.\s*$/);
  expect(
    Number(
      captions
        .match(/\d\d,\d+/g)
        .at(-1)
        .replace(',', '.'),
    ),
  ).toBeCloseTo(3.3, 0);
});

test('a transcript of another recording is told of and removed, its error dismissed, and struck words stay', async () => {
  await openLesson();
  await word(0).click();
  await press('Delete');
  const choose = (name, json) =>
    page.getByLabel('Transcript file').setInputFiles({ name, mimeType: '', buffer: Buffer.from(JSON.stringify(json)) });
  await choose('notes.json', {});
  await button('Dismiss').click();
  await page.getByRole('alert').waitFor({ state: 'detached' });
  await choose('other.json', { segments: [{ words: [{ word: 'Hello', start: 0.1, end: 0.4 }] }], duration: 60 });
  const warning = page.getByText(/other.json may be of another recording/);
  await warning.waitFor();

  page.once('dialog', (dialog) => dialog.accept());
  await button('Remove it').click();
  await warning.waitFor({ state: 'detached' });
  await page.reload();
  await button('Transcribe').waitFor();
  expect((await stored()).struck).toEqual([{ start: 0.1, text: 'So' }]);
  await button('Forget them').click();
  await expect.poll(stored).toEqual({ keep: [], cut: [] });
});

test("chapters start as the source's, are edited in two tabs, and reach the render at their new times", async () => {
  const chapter = (start, end, title) => `[CHAPTER]\nTIMEBASE=1/1\nSTART=${start}\nEND=${end}\ntitle=${title}\n`;
  writeFileSync(file('own.txt'), `;FFMETADATA1\n${chapter(0, 3, 'Opening')}${chapter(3, 9, 'Rest')}`);
  await ffmpeg(['-i', file('talk.mp4'), '-i', file('own.txt'), '-map_chapters', 1, '-c', 'copy', file('parts.mp4')]);
  const words = [{ text: 'Finally', startSeconds: 8.3, endSeconds: 8.8 }];
  await openNamed(file('parts.mp4'), { transcript: { name: 'parts.json', transcript: { words } } });
  await word(0).click();
  await button('Chapters').click();
  await titles().toEqual(['Opening', 'Rest']);
  await button('Add one at the word').click();
  await enter('End');
  await saved();

  const address = page.url();
  const first = await newTab();
  await page.goto(address);
  await button('Chapters').click();
  await button('Remove').nth(1).click();
  await saved();
  turnTo(first);
  await press('Home', ...Array(6).fill('Shift+ArrowRight'));
  await source('currentTime').toBeCloseTo(6, 2);
  await press('m');
  await enter('Middle');
  await page.getByLabel('Chapter at 0:00.0').fill('Mistake');
  await press('Enter', 'Control+z');
  await titles().toEqual(['Opening', 'Middle', 'End']);
  expect(await page.locator('.track .chapter').allTextContents()).toEqual(['Opening', 'Middle', 'End']);

  await button('Render').click();
  expect(await page.getByLabel('for the description').inputValue()).toBe('0:00 Opening\n0:04 Middle\n0:05 End\n');
  const { chapters } = await ffprobe(file('parts-cut.mp4'));
  expect(chapters.map(({ start_time }) => Number(start_time))).toEqual([0, 4, 5.3].map((at) => expect.closeTo(at, 1)));
  const { path } = await download(button('Save them for --chapters'));
  expect(readFileSync(path, 'utf8')).toBe('0:00 Opening\n0:06 Middle\n0:08 End\n');
  expect(await accessibilityFaults()).toEqual([]);

  await button('Clear edits').click();
  await saved();
  await openNamed(file('parts.mp4'), { start: { chapters: [{ startSeconds: 1, title: 'Given' }] } });
  await titles().toEqual(['Given']);
});

test('flags transcribe and strike, as the button does for a join and a mix; it stops, and outlasts a reload', async () => {
  const said = 'We are going to talk about the weather in the morning.';
  await execa('espeak-ng', ['-v', 'en-us', '-s', '140', '-w', file('take.wav'), said]);
  await ffmpeg(['-i', file('take.wav'), '-af', 'apad', '-t', 7, file('padded.wav')]);
  const env = { HUSHCUT_MODELS: file('models'), XDG_CACHE_HOME: file('cache'), XDG_DATA_HOME: file('data') };
  turnTo(await (await newBrowser()).newPage());
  await unfoldAll();
  async function serve(...flags) {
    const files = [file('padded.wav'), file('take.wav'), '--join'];
    const run = hushcut(['ui', ...files, '--no-open', '--port', 0, '--model', 'base', ...flags], { env });
    onTestFinished(async () => {
      run.kill();
      await run;
    });
    await page.goto(/http\S+/.exec(await once(run.stdout, 'data'))[0]);
  }
  const retake = () => page.getByRole('deletion').first().waitFor({ timeout: 400_000 });
  const TAKE = /^We are going to talk about the weather in the morning\W*$/;

  await serve('--fillers', '--retakes');
  await page.getByText(/Downloading the model base: \d+ of 290 MB/).waitFor();
  expect(await accessibilityFaults()).toEqual([]);
  await page.reload();
  await page.getByText(/Transcribing: \d+%/).waitFor({ timeout: 400_000 });
  await button('Stop').click();
  await button('Transcribe').click();
  await retake();
  await struck().toMatch(TAKE);
  await press('Control+z');
  await struck().toBe('');
  await saved();

  await serve();
  await text(word(0)).toBe('We');
  await struck().toBe('');
  page.once('dialog', (dialog) => dialog.accept());
  await button('Remove it').click();
  await page.route('**/transcription?*', async (route) => {
    if (route.request().method() !== 'GET') return route.continue();
    // So short a recording is done as soon as its words come.
    const state = await (await route.fetch()).json();
    await route.fulfill({ json: state && { ...state, isDone: false } });
  });
  await button('Transcribe').click();
  await text(page.locator('.heard')).toMatch(/talk about the weather/);
  await page.unrouteAll({ behavior: 'wait' });
  await page.reload();
  await retake();
  await struck().toMatch(TAKE);
  await text(page.locator('.finds')).toBe('1 to review');

  const { origin, search } = new URL(page.url());
  const post = async (route, data, query = '') =>
    (await page.request.post(`${origin}/api/recordings${route}${search}${query}`, { data })).json();
  const host = await post('', readFileSync(file('padded.wav')), '&name=host.wav');
  const guest = await post('', readFileSync(file('take.wav')), '&name=guest.wav');
  const mix = await post('/arranged', { isMix: true, files: [{ id: host.id }, { id: guest.id, offsetSeconds: 4.5 }] });
  await page.goto(`${origin}/${search}#${mix.id}`);
  await page.reload();
  await button('Transcribe').click();
  await word(0).waitFor({ timeout: 400_000 });
  const headings = await page.locator('.paragraph').evaluateAll((all) => all.map(({ dataset }) => dataset.heading));
  expect(headings.map((heading) => heading.split(' ')[1])).toEqual(['host', 'guest']);
}, 600_000);
