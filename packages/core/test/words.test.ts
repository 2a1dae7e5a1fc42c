import { createReadStream } from 'node:fs';
import { writeCaptions } from '@hushcut/words';
import { describe, expect, test } from 'vitest';
import { ffmpeg, scratchFolder } from '../../../test/support/ffmpeg.js';
import { inspect, RATE_MODE } from '../../../test/support/inspect.js';
import { record } from '../../../test/support/microphones.js';
import { once } from '../../../test/support/once.js';
import { alternating, makeRecording } from '../../../test/support/recording.js';
import { removeOnRoute } from '../../../test/support/routes.js';
import { noise } from '../../../test/support/sound.js';
import { matrix } from '../../../test/support/tiers.js';
import { decide, detectSilence, measure } from '../src/index.js';

const path = scratchFolder();
const sum = (numbers) => numbers.reduce((a, b) => a + b, 0);
const word = (text, startSeconds, endSeconds, isCut) => ({ text, startSeconds, endSeconds, isCut });
const keptSeconds = ({ keep }, from, to) =>
  sum(keep.map(({ start, end, speed = 1 }) => Math.max(0, Math.min(end, to) - Math.max(start, from)) / speed));
const textOf = ({ transcript, cutList }) => writeCaptions(transcript, cutList, 'txt').trim().split('\n');
const edgesOf = ({ cutList }) => cutList.keep.flatMap(({ start, end }) => [start, end]);
const near = (times) => times.map((seconds) => expect.closeTo(seconds, 1));

/** Noise at the amplitude of each `[start, end, amplitude]`, over a hiss of -75 dB. */
async function recordSounds(name, seconds, sounds) {
  const amplitudeAt = (time) => sounds.find(([start, end]) => time >= start && time < end)?.[2] ?? 0.0003;
  await record(path(name), [[(at) => amplitudeAt(at / 8000) * noise(at, 1), 1]], { seconds });
  return path(name);
}

describe('struck words', () => {
  const variable = ['-vf', "select='lt(mod(n,11),7)'", RATE_MODE, 'vfr'];
  test.each(
    matrix([
      ['5 fps', 5, 'copy'],
      ['25 fps', 25, 'copy'],
      ['29.97 fps', '30000/1001', 'encode'],
      ['10 fps with stills', 10, 'encode', variable],
      ['10 fps', 10, 'decoded'],
    ]),
  )(
    'go from %s, two hundred of them, in sync and by their cut list too',
    async (name, frameRate, route, outputArgs) => {
      const { sound } = alternating({ pauses: 600, soundSeconds: [0.06, 0.3], pauseSeconds: [0, 0] });
      const words = sound.map(([start, end], at) => word('word', start, end, at % 3 === 0));
      const seconds = sound.at(-1)[1];
      const description = { seconds, sound: [[0, seconds]], frameRate, sampleRate: 8000, outputArgs };
      const source = await makeRecording(path(`${name}.mov`), description);
      const [input, output] = [source.path, path(`${name} cut.mov`)];
      const { cutList, cutWordCount } = await detectSilence({ input, transcript: { words } });

      const keptOf = ({ startSeconds, endSeconds }) => keptSeconds(cutList, startSeconds, endSeconds);
      const shareOf = (some) => sum(some.map(keptOf)) / sum(some.map((one) => one.endSeconds - one.startSeconds));
      const struck = words.filter(({ isCut }) => isCut);
      const goneCount = struck.filter((one) => shareOf([one]) < 0.5).length;
      expect(shareOf(struck)).toBeLessThan(1 / 3);
      expect(goneCount).toBeGreaterThanOrEqual(0.97 * struck.length);
      expect(Math.abs(cutWordCount - goneCount)).toBeLessThanOrEqual(2);
      expect(shareOf(words.filter(({ isCut }) => !isCut))).toBeGreaterThan(0.98);

      const direct = await removeOnRoute(route, { input, output: path(`${name} direct.mov`), transcript: { words } });
      const listed = await removeOnRoute(route, { input, output, cutList });
      expect([direct.cutList, listed.cutList]).toEqual([cutList, cutList]);

      const { video, audio, log } = await inspect(output);
      const [{ fps }, { samples }] = [source.video[0], source.audio[0]];
      const placeOf = (time) => keptSeconds(cutList, 0, time);
      // A long frame that a cut divides is not shown for a sliver of it.
      const slackSeconds = 0.001 + (fps < 20 ? 1 / fps / 4 : 0);
      expect(log).toBe('');
      // The last still is shown again at the end.
      const frames = video[0].frames.filter(({ number }, at) => number !== video[0].numbers[at - 1]);
      expect(frames.filter((frame) => Math.abs(frame.seconds - placeOf(frame.number / fps)) > slackSeconds)).toEqual(
        [],
      );
      expect(audio[0].endSeconds).toBeCloseTo(placeOf(Infinity), 2);
      const misplaced = cutList.keep.filter(({ start, end }) => {
        const [from, to] = [(start + end) / 2, placeOf((start + end) / 2)].map((time) => Math.round(8000 * time));
        return !audio[0].samples
          .slice(to - 2, to + 12)
          .join()
          .includes(samples.slice(from, from + 10).join());
      });
      expect(misplaced).toEqual([]);
    },
  );

  const talk = once(async () => measure({ input: await recordSounds('talk.wav', 4, [[0, 4, 0.2]]) }));

  test('go at the edges of a passage, however short', async () => {
    const words = [
      word('So', 0, 1),
      word('a', 1, 1.08, true),
      word('retake', 1.08, 2.9, true),
      word('I', 2.9, 3, true),
    ];
    const { cutList } = decide(await talk(), { transcript: { words: [...words, word('say', 3, 4)] } });
    expect(keptSeconds(cutList, 1, 1.08)).toBeLessThan(0.04);
    expect(keptSeconds(cutList, 2.9, 3)).toBeLessThan(0.05);
  });

  test('that stay under another speaker are not counted, and are in the captions', async () => {
    const words = [word('Well', 0, 2), word('yes', 0.5, 1, true), word('um', 2, 3, true), word('no', 3, 4)];
    const result = decide(await talk(), { transcript: { words } });
    expect([result.cutWordCount, ...textOf(result)]).toEqual([1, 'Well yes', 'no']);
  });

  test.each([
    { cut: [{ start: 1.1, end: 2.2 }] },
    { cutList: { version: 1, keep: [0, 2.2].map((start) => ({ start, end: start ? 4 : 1.1 })) } },
  ])('and those that %j mostly takes are counted, and are not in the captions', async (edits) => {
    const words = ['one', 'two', 'three', 'four'].map((text, at) => word(text, at, at + 1));
    const result = decide(await talk(), { transcript: { words }, ...edits });
    expect([result.cutWordCount, ...textOf(result)]).toEqual([1, 'one', 'three four']);
  });
});

describe('between two pauses', () => {
  const sounds = [
    [0, 1, 0.2],
    [2, 2.6, 0.2],
    [4, 5, 0.2],
  ];
  const lone = once(() => recordSounds('lone.wav', 5, sounds));
  const cutting = async (start, end, options) =>
    detectSilence({ input: await lone(), cut: [{ start, end }], ...options });

  test('a cut leaves no margins, nor the edges of its sound', async () => {
    expect(edgesOf(await cutting(2.05, 2.5))).toEqual(near([0, 1.1, 3.9, 5]));
    const { cutList } = await detectSilence({ input: await lone() });
    expect(edgesOf(await cutting(2.05, 2.5, { cutList }))).toEqual(near([0, 1.1, 3.9, 5]));
    const sped = await cutting(2.05, 2.5, { silentSpeed: 4 });
    expect(sped.cutList.keep.map(({ speed = 1 }) => speed)).toEqual([1, 4, 4, 1]);
  });

  test('a cut leaves sound as long as a word, and a shorter word that a transcript has', async () => {
    expect(edgesOf(await cutting(2.2, 2.4))).toEqual(near([0, 1.1, 1.9, 2.2, 2.4, 2.7, 3.9, 5]));
    const transcript = { words: [word('I', 2, 2.1), word('um', 2.1, 2.6)] };
    expect(edgesOf(await cutting(2.1, 2.6, { transcript }))).toEqual(near([0, 1.1, 1.9, 2.1, 3.9, 5]));
  });

  test('a struck word leaves nothing of what a detector keeps around it', async () => {
    const detector = () =>
      sounds.flatMap(([start, end]) => [
        { untilSeconds: Math.max(0, start - 0.1), keep: false },
        { untilSeconds: end + 0.1, keep: true },
      ]);
    const input = await recordSounds('noisy.wav', 5, [...sounds, [0, 5, 0.05]]);
    const words = sounds.map(([start, end], at) => word('word', start, end, at === 1));
    expect(edgesOf(await detectSilence({ input, detector, transcript: { words } }))).toEqual(near([0, 1.2, 3.8, 5]));
  });
});

describe.each([
  ['a file', (input) => input],
  ['a stream', (input) => createReadStream(input)],
])('in %s', (_, open) => {
  // A speaker, a pause, a question 20 dB above the hiss, a pause, and the speaker again.
  const lecture = once(() =>
    recordSounds('lecture.wav', 14, [
      [0, 1, 0.2],
      [4, 5, 0.003],
      [12, 14, 0.2],
    ]),
  );
  const hear = async (transcript, options) => detectSilence({ input: open(await lecture()), transcript, ...options });
  const [hello, why, so, well] = [word('Hello.', 0, 1), word('Why?', 4, 5), word('So', 12, 13), word('well.', 13, 14)];
  const lines = ['Hello.', 'Why?', 'So well.'];

  test.each([
    ['by word', { words: [hello, why, so, well] }],
    ['by cue', { isByCue: true, words: [word('Hello. Why?', 0, 10), word('So well.', 10, 14)] }],
    ['with words stretched over the pauses', { words: [hello, word('Why?', 1, 5), word('So', 5, 13), well] }],
    ['with a word timed inside a pause', { words: [hello, why, word('So', 8, 8.6), well] }],
  ])('faint speech stays and the pauses go, %s', async (_, transcript) => {
    const result = await hear(transcript);
    expect(keptSeconds(result.cutList, 4, 5)).toBeCloseTo(1);
    expect([result.cutWordCount, textOf(result).join(' ')]).toEqual([0, lines.join(' ')]);
    expect(edgesOf(result)).toEqual(near([0, 1.1, 3.9, 5.1, 11.9, 14]));
  });

  test('a faint word is no click, and is not sped up', async () => {
    const result = await hear({ words: [hello, why, so, well] }, { minSoundSeconds: 1.1, silentSpeed: 8 });
    expect(keptSeconds(result.cutList, 4, 5)).toBeCloseTo(1);
  });

  test('several words, or a cue, stay even where they are no louder than the noise', async () => {
    const buried = ['Is', 'that', 'all?'].map((text, at) => word(text, 7 + at / 2, 7.5 + at / 2));
    for (const transcript of [{ words: buried }, { words: [word('Is that all?', 7, 8.5)], isByCue: true }]) {
      expect(edgesOf(await hear(transcript))).toEqual(near([0, 1.1, 6.9, 8.6, 11.9, 14]));
    }
  });
});

test('a word that is timed inside a pause opens the next caption, and goes only with what follows it', async () => {
  const input = await recordSounds('early.wav', 8, [
    [0, 2, 0.2],
    [6, 8, 0.2],
  ]);
  const measurements = await measure({ input });
  const transcript = { words: [word('first', 0, 2), word('and', 2.5, 3.1), word('second', 6.3, 8)] };
  const { cutList } = decide(measurements, { transcript });
  expect(textOf(decide(measurements, { transcript, cutList }))).toEqual(['first', 'and second']);
  expect(textOf(decide(measurements, { transcript, cut: [{ start: 2.2, end: 8 }] }))).toEqual(['first']);
});

describe("a transcript's clock", () => {
  const said = [
    word('One', 0.5, 1),
    word('um', 1.2, 1.6, true),
    word('two', 1.8, 2.3),
    word('uh', 4, 4.4, true),
    word('end', 4.6, 5.4),
  ];
  const sound = once(() =>
    recordSounds(
      'count.wav',
      6,
      said.map((one) => [one.startSeconds, one.endSeconds, 0.3]),
    ),
  );
  const struckOf = ({ transcript }) => transcript.words.filter(({ isCut }) => isCut).map((one) => one.startSeconds);

  test.each([
    ['starts late', 'PTS+0.4/TB', () => 0.4],
    ['has a hole', 'PTS+gt(T,3)*0.6/TB', (seconds) => (seconds > 3 ? 0.6 : 0)],
  ])('is found by the sound, where that %s', async (name, pts, delayAt) => {
    const input = path(`${name}.mkv`);
    const picture = ['-f', 'lavfi', '-i', 'color=s=32x32:r=50:d=6.6'];
    await ffmpeg([...picture, '-i', await sound(), '-af', `asetpts='${pts}'`, '-c:a', 'pcm_s16le', input]);
    const late = (seconds) => seconds + delayAt(seconds);
    const right = said.map((one) => word(one.text, late(one.startSeconds), late(one.endSeconds), one.isCut));
    const measurements = await measure({ input });
    const messages = [];
    const options = { minSilenceSeconds: 5, onMessage: ({ text }) => messages.push(text) };
    const found = await detectSilence({ input, transcript: { words: said }, ...options });
    const others = [{ words: said }, { words: right }, found.transcript].map((transcript) =>
      decide(measurements, { transcript, minSilenceSeconds: 5 }),
    );
    for (const result of [found, ...others]) {
      expect(struckOf(result)).toEqual(near([late(1.2), late(4)]));
      for (const { startSeconds, endSeconds, isCut } of right) {
        expect(keptSeconds(result.cutList, startSeconds, endSeconds)).toBeCloseTo(
          isCut ? 0 : endSeconds - startSeconds,
          1,
        );
      }
    }
    expect(found.transcript.words.map((one) => one.givenStartSeconds)).toEqual(said.map((one) => one.startSeconds));
    const words = said.map((one) => ({ ...one, isCut: false }));
    const piped = await detectSilence({
      input: createReadStream(input),
      transcript: { words },
      ...options,
      minSilenceSeconds: 0.5,
    });
    expect(piped.transcript.words.at(-1).startSeconds).toBeCloseTo(late(4.6), 1);
    expect(messages.filter((text) => /transcript/.test(text))).toEqual([]);
  });

  test('that fits no reading gets a warning on a pipe too', async () => {
    const messages = [];
    const transcript = { words: [word('Bye', 60, 61)] };
    await detectSilence({
      input: createReadStream(await sound()),
      transcript,
      onMessage: ({ text }) => messages.push(text),
    });
    expect(messages).toContainEqual(expect.stringContaining('it has words at 60.0 s'));
  });
});
