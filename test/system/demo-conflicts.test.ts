import { mkdirSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import {
  accessibilityFaults,
  button,
  file,
  keep,
  newBrowser,
  newTab,
  openNamed,
  page,
  press,
  saved,
  saving,
  server,
  stored,
  struck,
  summary,
  text,
  turnTo,
} from '../support/page.js';
import { makeRecording } from '../support/recording.js';

const span = (start, end) => ({ start, end });
const PAUSES = [span(1, 2), span(4, 5), span(7, 8)];
const keptSpans = () => expect.poll(async () => (await stored()).keep, { timeout: 20_000 });
const samePort = () => ({ port: Number(new URL(server.url).port) });
const fingerprint = async () =>
  (await (await fetch(server.address.replace('#', '/api/recordings/'))).json()).fingerprint;
const spoken = (name, ...texts) => ({
  name,
  transcript: { words: texts.map((text, at) => ({ text, startSeconds: 3 * at + 0.2, endSeconds: 3 * at + 0.6 })) },
});

async function joinInNewTab() {
  const left = await newTab();
  await page.goto(server.address);
  await page.locator('[aria-busy=false]').waitFor();
  return left;
}

test('Undo takes away nothing that was saved before the page was opened, or by another tab', async () => {
  await openNamed(file('talk.mp4'));
  await keep(0);
  await saved();
  const first = await joinInNewTab();
  await summary().toBe('9.0 s → 7.0 s, 2 cuts');
  expect(await button('Undo').getAttribute('aria-disabled')).toBe('true');
  await press('Control+z');
  await keep(1);
  await keptSpans().toEqual(PAUSES.slice(0, 2));

  turnTo(first);
  await keep(2);
  await keptSpans().toEqual(PAUSES);
  await page.getByText(/Other edits were saved meanwhile/).waitFor();
  await press('Control+z', 'Control+z', 'Control+z');
  await summary().toBe('9.0 s → 7.0 s, 2 cuts');
  await keptSpans().toEqual([PAUSES[1]]);
});

test("an old tab's edit joins those that were saved after a restart, once", async () => {
  await openNamed(file('talk.mp4'));
  const old = await newTab();
  await openNamed(file('talk.mp4'), samePort());
  await keep(0);
  await saved();
  const fresh = page;
  turnTo(old);
  await keep(2);
  await saving().toMatch(/^Not saved yet/);

  turnTo(fresh);
  await page.reload();
  await keptSpans().toEqual([PAUSES[0], PAUSES[2]]);
  await summary().toBe('9.0 s → 8.0 s, 1 cut');
  await press('Control+z');
  await keptSpans().toEqual([PAUSES[0]]);
  turnTo(old);
  await keep(1);
  turnTo(fresh);
  await page.reload();
  await keptSpans().toEqual(PAUSES.slice(0, 2));
});

test('a broken file that is repaired keeps its edits, and gains those of the page and of a released one', async () => {
  await openNamed(file('talk.mp4'));
  const key = await fingerprint();
  mkdirSync(file('edits'), { recursive: true });
  writeFileSync(file(`edits/${key}.json`), '{"version":1,"keep":[');
  const held = JSON.stringify({ keep: [PAUSES[2]], cut: [] });
  await page.evaluate(([key, held]) => localStorage.setItem(`unsaved:${key}`, held), [key, held]);
  await page.reload();
  await text(page.getByRole('alert')).toMatch(/cannot be read/);
  await saving().toBe('Your edits could not be loaded.');
  await keep(1);
  await saving().toMatch(/^Not saved yet/);
  writeFileSync(file(`edits/${key}.json`), JSON.stringify({ version: 1, keep: [PAUSES[0]], cut: [] }));
  await keptSpans().toEqual(PAUSES);
  await summary().toBe('9.0 s → 9.0 s, 0 cuts');
  await saved();
  expect(await page.getByRole('alert').count()).toBe(0);
});

test('flags that are given again, in another browser, leave what was taken back, and ask', async () => {
  const transcript = spoken('talk.json', 'um', 'uh', 'so');
  const fillers = [
    { start: 0.2, text: 'um' },
    { start: 3.2, text: 'uh' },
  ];
  await openNamed(file('talk.mp4'), { transcript, start: { struck: fillers, cut: [span(5.5, 6)] } });
  await struck().toEqual(['um', 'uh']);
  await page.locator('[data-word="1"]').click();
  await button('Restore').click();
  await struck().toEqual(['um']);
  await saved();

  await newTab(await newBrowser());
  const cutList = { version: 1, keep: [span(0, 5.5), span(6, 8.5)] };
  await openNamed(file('talk.mp4'), { transcript, start: { struck: fillers, cutList } });
  await page.getByText(/your saved edits differ from the flags/).waitFor();
  await struck().toEqual(['um']);
  await saved();
  expect(await stored()).toMatchObject({ cut: [span(5.5, 6), span(8.5, expect.closeTo(9))], struck: [fillers[0]] });
  expect(await accessibilityFaults()).toEqual([]);
  await button('Follow the flags').click();
  await expect.poll(stored).toMatchObject({ struck: fillers });
});

test('flags that a release applied are not applied again', async () => {
  await openNamed(file('talk.mp4'));
  await keep(0);
  await saved();
  await page.evaluate((key) => localStorage.setItem(`flags:${key}`, '"its run"'), await fingerprint());
  await newTab();
  await openNamed(file('talk.mp4'), { ...samePort(), start: { keep: PAUSES } });
  await button('Leave it').click();
  await summary().toBe('9.0 s → 7.0 s, 2 cuts');
});

test('a transcript is replaced neither by a flag nor by a tab that has not seen it', async () => {
  const choose = (word) => {
    const buffer = Buffer.from(JSON.stringify({ segments: [{ words: [{ word, start: 0.2, end: 0.6 }] }] }));
    return page.getByLabel('Transcript file').setInputFiles({ name: `${word}.json`, mimeType: '', buffer });
  };
  const shown = () => text(page.locator('[data-word="0"]'));
  await openNamed(file('talk.mp4'));
  const old = await joinInNewTab();
  await choose('Newer');
  await shown().toBe('Newer');
  turnTo(old);
  await choose('Older');
  await text(page.getByRole('alert')).toMatch(/^Older.json: another transcript was saved/);
  await shown().toBe('Newer');

  const start = { struck: [{ start: 0.2, text: 'um' }] };
  await openNamed(file('talk.mp4'), { transcript: spoken('given.json', 'um'), start });
  await shown().toBe('Newer');
  await button('Replace it with given.json').click();
  await struck().toEqual(['um']);
});

test('edits follow files into another order, and are only offered once an offset has changed', async () => {
  const sounds = { 'a.wav': [[0, 1]], 'b.wav': [[2, 3]] };
  await Promise.all(
    Object.entries(sounds).map(([name, sound]) => makeRecording(file(name), { seconds: 3, sound, video: [] })),
  );
  const mixOf = (offsets) => ({
    mix: Object.entries(offsets).map(([name, offsetSeconds]) => ({ input: file(name), offsetSeconds })),
  });
  await openNamed(mixOf({ 'a.wav': undefined, 'b.wav': 1 }));
  await keep(0);
  await saved();
  await openNamed(mixOf({ 'b.wav': undefined, 'a.wav': -1 }));
  await summary().toBe('4.0 s → 4.0 s, 0 cuts');

  await openNamed(mixOf({ 'a.wav': undefined, 'b.wav': 2 }));
  await summary().toBe('5.0 s → 2.2 s, 1 cut');
  await page.getByText('saved for these files as “a.wav b.wav --mix --offset b.wav=1”').waitFor();
  await button('Use them at the same times').click();
  await summary().toBe('5.0 s → 4.0 s, 1 cut');
});
