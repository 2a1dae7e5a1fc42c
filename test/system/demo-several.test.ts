import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { hushcut } from '../support/cli.js';
import { ffmpeg } from '../support/ffmpeg.js';
import { inspect } from '../support/inspect.js';
import { record, speaker } from '../support/microphones.js';
import {
  button,
  download,
  file,
  openNamed,
  page,
  range,
  SOUND,
  server,
  source,
  summary,
  text,
} from '../support/page.js';
import { makeRecording } from '../support/recording.js';

const lanes = () => expect.poll(() => page.locator('.lane').allTextContents());

async function played() {
  await source('readyState').toBeGreaterThan(0);
  const address = `${server.address.replace('#', '/api/recordings/')}/preview/file?track=all`;
  writeFileSync(file('preview.mp4'), Buffer.from(await (await fetch(address)).arrayBuffer()));
  return inspect(file('preview.mp4'));
}

async function render(name) {
  await button('Render').click();
  await text(page.locator('.saved')).toContain(file(name));
  return inspect(file(name));
}

test('every track has a lane, and is listened to and played until the user says otherwise', async () => {
  // The guest answers in the host's second pause.
  const audio = [{ sound: SOUND }, { sound: [[4.1, 4.9]] }];
  const { video } = await makeRecording(file('two.mkv'), { seconds: 9, audio });
  await page.evaluate(() => localStorage.setItem('choices', '{"track":"0"}'));
  await openNamed(file('two.mkv'));
  await lanes().toEqual([expect.stringMatching(/^Track 1/), expect.stringMatching(/^Track 2 \(.*\)$/)]);
  await summary().toBe('9.0 s → 7.0 s, 2 cuts');
  const preview = await played();
  expect(preview.audio[0].onsets).toContainEqual(expect.closeTo(4.1, 2));
  expect(preview.video[0].numbers).toEqual(range(0, video[0].frameCount));

  await page.getByLabel('Listen to Track 2').uncheck();
  await summary().toBe('9.0 s → 6.0 s, 3 cuts');
  await page.reload();
  await lanes().toEqual([expect.any(String), expect.stringMatching(/not listened to$/)]);
  expect(await page.getByLabel('Listen to Track 1').isDisabled()).toBe(true);

  // Settings from when one track was chosen for every recording.
  await page.evaluate(() => {
    for (const storage of [localStorage, sessionStorage]) storage.clear();
    localStorage.setItem('choices', '{"track":"1"}');
  });
  await page.reload();
  await lanes().toEqual([expect.stringMatching(/not listened to$/), expect.stringMatching(/\)$/)]);
});

test('a camera and two microphones are aligned in lanes, played as a mix, and rendered as one file', async () => {
  const host = speaker(1, (seconds) => seconds < 6 || seconds > 16);
  const guest = speaker(2, (seconds) => seconds > 8 && seconds < 14);
  const heard = (hostGain, guestGain) => [
    [host, hostGain],
    [guest, guestGain],
  ];
  await Promise.all([
    makeRecording(file('picture.mp4'), { seconds: 20, audio: [] }),
    record(file('room.wav'), heard(0.5, 0.5), { seconds: 20 }),
    record(file('host.wav'), heard(1, 0.1), { seconds: 20 }),
    record(file('guest.wav'), heard(0.1, 1), { fromSeconds: 2.5, seconds: 17 }),
  ]);
  await ffmpeg(['-i', file('picture.mp4'), '-i', file('room.wav'), '-c', 'copy', file('camera.mov')]);
  const mix = ['camera.mov', 'host.wav', 'guest.wav'].map((name) => ({ input: file(name) }));
  await openNamed({ mix, align: true }, { start: { thresholdDb: -55, minSilenceSeconds: 1.5 } });
  await lanes().toEqual(['host.wav', 'guest.wav, began 2.50 s later']);
  await summary().toMatch(/^20.0 s → 1[56].\d s, 2 cuts$/);
  const preview = await played();
  expect(preview.video[0].numbers).toEqual(range(0, 600));
  expect(preview.audio[0].endSeconds).toBeCloseTo(20, 1);

  const { video, audio } = await render('camera-cut.mov');
  const isShown = (seconds) => video[0].numbers.includes(30 * seconds);
  expect([audio.length, ...[5, 7, 9, 13, 15, 17].map(isShown)]).toEqual([1, true, false, true, true, false, true]);
  const [, ...words] = (await page.locator('code').textContent()).split(' ');
  await hushcut(words.with(-1, file('typed.mov')));
  expect((await inspect(file('typed.mov'))).video[0].numbers).toEqual(video[0].numbers);
  await page.getByLabel('Format').selectOption('mlt');
  expect(readFileSync((await download(button('Download the cuts'))).path, 'utf8')).toContain(file('guest.wav'));
});

test('parts are played, cut and rendered as one recording', async () => {
  await makeRecording(file('whole.mov'), { seconds: 9, sound: SOUND });
  await ffmpeg([
    '-i',
    file('whole.mov'),
    '-c',
    'copy',
    '-f',
    'segment',
    '-segment_time',
    4.4,
    '-reset_timestamps',
    1,
    file('part%d.mov'),
  ]);
  await openNamed({ join: range(0, 2).map((part) => file(`part${part}.mov`)) });
  await summary().toBe('9.0 s → 6.0 s, 3 cuts');
  const preview = await played();
  expect(preview.video[0].numbers).toEqual(range(0, 270));
  expect(preview.audio[0].onsets.slice(-3)).toEqual(SOUND.slice(1).map(([start]) => expect.closeTo(start, 2)));
  const kept = [...range(0, 30), ...range(60, 120), ...range(150, 210), ...range(240, 270)];
  expect((await render('part0-cut.mov')).video[0].numbers).toEqual(kept);
});

test('a split take that began after the microphone is shown from its picture, and rendered whole', async () => {
  const host = speaker(1, (seconds) => seconds < 9 || seconds > 12);
  await Promise.all([
    makeRecording(file('shot.mp4'), { seconds: 16, audio: [] }),
    record(file('heard.wav'), [[host, 0.5]], { fromSeconds: 4, seconds: 16 }),
    record(file('early.wav'), [[host, 1]], { seconds: 20 }),
  ]);
  const split = ['-f', 'segment', '-segment_times', 8, '-reset_timestamps', 1, file('take%d.mov')];
  await ffmpeg(['-i', file('shot.mp4'), '-i', file('heard.wav'), '-c', 'copy', ...split]);
  const mix = ['take0.mov', 'take1.mov', 'early.wav'].map((name) => ({ input: file(name) }));
  await openNamed({ mix, align: true }, { start: { thresholdDb: -55, minSilenceSeconds: 1.5 } });
  await lanes().toEqual(['early.wav, began 4.00 s earlier']);
  await page.getByText('4.0 s of sound before the picture').waitFor();
  expect((await played()).video[0].numbers).toEqual(range(0, 480));

  const { video, audio } = await render('take0-cut.mov');
  const isShown = (seconds) => video[0].numbers.includes(30 * seconds);
  expect([4, 6, 7, 9, 15].map(isShown)).toEqual([true, false, false, true, true]);
  expect(audio[0].endSeconds).toBeGreaterThan(17);
});
