import { createReadStream } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { ffmpeg, scratchFolder } from '../../../test/support/ffmpeg.js';
import { measureLoudness } from '../../../test/support/microphones.js';
import { once } from '../../../test/support/once.js';
import { spokenWords } from '../../../test/support/spoken-words.js';
import { matrix } from '../../../test/support/tiers.js';
import { decide, detectSilence, measure, removeSilence } from '../src/index.js';

const RATE = 16_000;
const SECONDS = 14;
const path = scratchFolder();
const talk = once(() => spokenWords(RATE, SECONDS));
const gain = (db) => 10 ** (db / 20);

/** The spans of the talk between its stretches of digital silence. */
const sentences = once(async () => {
  const spans = [];
  for (const [at, sample] of (await talk()).entries()) {
    if (Math.abs(sample) < 0.01) continue;
    if (at / RATE - (spans.at(-1)?.end ?? -1) < 0.5) spans.at(-1).end = at / RATE;
    else spans.push({ start: at / RATE, end: at / RATE });
  }
  return spans;
});

/** Writes a track for each function from the talk's sample and the time to its own sample. */
async function record(name, ...tracks) {
  const spoken = await talk();
  const samples = Float32Array.from({ length: spoken.length * tracks.length }, (_, index) => {
    const at = Math.floor(index / tracks.length);
    return tracks[index % tracks.length](spoken[at], at / RATE);
  });
  const input = ['-f', 'f32le', '-ar', RATE, '-ac', tracks.length, '-i', '-'];
  const maps = tracks.flatMap((_, at) => ['-map', 0, `-filter:a:${at}`, `pan=mono|c0=c${at}`]);
  await ffmpeg([...input, ...maps, '-c:a', 'pcm_s24le', path(name)], { input: Buffer.from(samples.buffer) });
  return path(name);
}

/** Each sentence is whole, and no more than `slack` seconds lie around it. */
async function expectSentences({ keep }, slack = 0.3) {
  const spoken = await sentences();
  expect(spoken.length).toBeGreaterThan(3);
  expect(keep).toHaveLength(spoken.length);
  for (const [at, { start, end }] of spoken.entries()) {
    for (const margin of [start - keep[at].start, keep[at].end - end]) {
      expect(margin).toBeGreaterThanOrEqual(0);
      expect(margin).toBeLessThan(slack);
    }
  }
}

describe('the default threshold', () => {
  test.each([0, -30, -45])('keeps every sentence %i dB down, from a file and a stream', async (db) => {
    const input = await record(`quiet${db}.wav`, (sample) => sample * gain(db));
    const { cutList, thresholdDb } = await detectSilence({ input: createReadStream(input) });
    await expectSentences(cutList);
    expect(thresholdDb).toBeLessThanOrEqual(Math.min(-50, db - 35));
    expect(decide(await measure({ input }))).toMatchObject({ cutList, thresholdDb });
  });

  test('follows speech that is turned down on the way', async () => {
    const [, , { start }] = await sentences();
    const input = await record('turned.wav', (sample, seconds) => sample * (seconds < start - 0.5 ? 1 : gain(-42)));
    await expectSentences((await detectSilence({ input })).cutList);
  });

  test('gives way to a stated one', async () => {
    const input = await record('stated.wav', (sample) => sample * gain(-45));
    expect(await detectSilence({ input, thresholdDb: -50 })).toMatchObject({ outputSeconds: 0, thresholdDb: -50 });
  });

  test.each([{}, { thresholdDb: -50 }])('takes a DC offset for no sound: %j', async (options) => {
    const input = await record('offset.wav', (sample) => sample + 0.02);
    await expectSentences((await detectSilence({ input, ...options })).cutList);
  });
});

describe('several tracks', () => {
  const TURN_SECONDS = 6.5;
  const host = (sample, seconds) => (seconds < TURN_SECONDS ? sample : 0);
  const guest = (sample, seconds) => (seconds < TURN_SECONDS ? 0 : sample);
  const note = (hz, seconds) => Math.sin(2 * Math.PI * hz * 2 ** ((Math.floor(2 * seconds) % 5) / 6) * seconds);
  const music = (_, seconds) => 0.025 * (note(440, seconds) + note(554, seconds) + note(659, seconds));
  const turns = once(() => record('turns.mka', host, guest));
  const withMusic = once(() => record('music.mka', music, host, guest));

  test.each(matrix([{}, { voice: true }, { thresholdDb: 'auto' }, { thresholdDb: -45 }]))(
    'speech on any stays, and a track of music does not stop the cutting: %j',
    async (options) => {
      const input = await withMusic();
      const { cutList } = await detectSilence({ input, ...options });
      // The network takes a moment of the music for speech.
      await expectSentences(cutList, 0.6);
      expect(decide(await measure({ input, voice: options.voice }), options).cutList).toEqual(cutList);
    },
  );

  test('a guest who speaks over the music of the same track stays', async () => {
    const input = await record('over.mka', host, (sample, seconds) => guest(sample, seconds) + music(0, seconds) / 3);
    await expectSentences((await detectSilence({ input })).cutList, 0.5);
  });

  test('other sound on a microphone stays', async () => {
    const [, { end }] = await sentences();
    const plays = (seconds) => seconds > end + 1.2 && seconds < end + 2.2;
    const playing = (sample, seconds) => (plays(seconds) ? music(0, seconds) : sample);
    const { cutList } = await detectSilence({ input: await record('plays.mka', playing, music) });
    expect(cutList.keep.some((span) => span.start < end + 1.2 && span.end > end + 2.2)).toBe(true);
    expect(cutList.keep.length).toBeGreaterThan(3);
  });

  test('an instrument that takes turns with the speaker stays', async () => {
    const spoken = await sentences();
    const plays = (seconds) => spoken.some(({ end }) => seconds > end + 0.1 && seconds < end + 0.9);
    const input = await record(
      'lesson.mka',
      (sample) => sample,
      (_, seconds) => (plays(seconds) ? music(0, seconds) : 0),
    );
    const { keep } = (await detectSilence({ input })).cutList;
    for (const { end } of spoken.slice(0, 2)) {
      expect(keep.some((span) => span.start < end && span.end > end + 0.9)).toBe(true);
    }
  });

  test('tracks that are named count alike', async () => {
    const input = await withMusic();
    expect((await detectSilence({ input, audioTracks: 'all' })).cutCount).toBe(0);
    expect((await detectSilence({ input, audioTracks: [1] })).cutList.keep.at(-1).end).toBeLessThan(TURN_SECONDS);
  });

  test.each(
    matrix([
      ['a file', async () => turns()],
      ['a stream', async () => createReadStream(await turns())],
    ]),
  )('a format with one track gets their sum, from %s', async (_, open) => {
    const whole = await record('whole.wav', (sample) => sample);
    const warnings = [];
    const onMessage = ({ level, text }) => level === 'warning' && warnings.push(text);
    const options = { overwrite: true, onMessage };
    await removeSilence({ input: await open(), output: path('sum.wav'), ...options });
    await removeSilence({ input: whole, output: path('one.wav'), ...options });
    const [sum, one] = await Promise.all(['sum.wav', 'one.wav'].map((name) => measureLoudness(path(name))));
    expect(sum.lufs).toBeCloseTo(one.lufs, 0);
    expect((await detectSilence({ input: path('sum.wav') })).cutCount).toBe(0);
    expect(warnings).toEqual([]);
  });

  test('their sum is levelled as one, in joined parts too', async () => {
    const input = { join: [await turns(), await turns()] };
    await removeSilence({ input, output: path('levelled.flac'), loudnessLufs: -23 });
    expect((await measureLoudness(path('levelled.flac'))).lufs).toBeCloseTo(-23, 0);
    expect((await detectSilence({ input: path('levelled.flac') })).cutCount).toBe(0);
  });

  test('in a mix, a track of music is not raised to the level of the speech', async () => {
    const input = await record(
      'soft.mka',
      (sample) => sample,
      (_, seconds) => (music(0, seconds) * (1.1 + Math.sin(seconds))) / 30,
    );
    const result = await removeSilence({
      input: { mix: [{ input }] },
      output: path('mix.wav'),
      loudnessLufs: -23,
      keep: [{ start: 0, end: 0.7 }],
    });
    expect(result.cutCount).toBeGreaterThan(2);
    expect((await measureLoudness(path('mix.wav'), { filter: 'atrim=0:0.7' })).lufs).toBeLessThan(-45);
  });
});
