import { createReadStream, writeFileSync } from 'node:fs';
import { Readable } from 'node:stream';
import { describe, expect, test } from 'vitest';
import { ffmpeg, scratchFolder } from '../../../test/support/ffmpeg.js';
import { once } from '../../../test/support/once.js';
import { noise } from '../../../test/support/sound.js';
import { spokenWords, TALK_PATH } from '../../../test/support/spoken-words.js';
import { longTest, matrix } from '../../../test/support/tiers.js';
import { detectSilence, removeSilence } from '../src/index.js';

const RATE = 16_000;
const path = scratchFolder();
const rms = (samples) => Math.sqrt(samples.reduce((sum, sample) => sum + sample * sample, 0) / samples.length);

/** One sentence, from its first sound to its last. */
const sentence = once(async () => {
  const samples = await spokenWords(RATE, 3.3);
  const isHeard = (sample) => Math.abs(sample) > 0.02;
  return samples.slice(samples.findIndex(isHeard), samples.findLastIndex(isHeard));
});

const chord = (at) => [220, 277, 330].reduce((sum, hz) => sum + Math.sin((2 * Math.PI * hz * at) / RATE), 0) / 1.22;

/** The words as echoes alone, from the back of a hall. */
function fromAfar(words) {
  const echoes = new Float32Array(words.length);
  for (let echo = 0; echo < 300; echo++) {
    const delay = Math.floor((echo + Math.abs(noise(echo))) * 24);
    const gain = Math.sign(noise(echo + 1000)) * Math.exp((-5 * delay) / RATE);
    for (let at = delay; at < words.length; at++) echoes[at] += gain * words[at - delay];
  }
  return echoes;
}

/** Hiss that comes and goes as the words do. */
function whispered(words) {
  let level = 0;
  return words.map((sample, at) => {
    level += (Math.abs(sample) - level) / 300;
    return level * noise(at + 500_000);
  });
}

/** As long as the words: notes of 0.6 s with a vibrato, or with no tune and no vibrato a buzz. */
function sung(words, hz = 220, tune = [0, 4, 7, 2], vibrato = 0.02) {
  let phase = 0;
  return words.map((_, at) => {
    const pitch = hz * 2 ** (tune[Math.floor(at / RATE / 0.6) % tune.length] / 12);
    phase += (2 * Math.PI * pitch * (1 + vibrato * Math.sin((35 * at) / RATE))) / RATE;
    const fade = Math.min(1, (10 * Math.min(at, words.length - at)) / RATE);
    return fade * [1, 2, 3, 4, 5].reduce((sum, n) => sum + Math.sin(n * phase) / n, 0);
  });
}

const MANNERS = {
  speech: (words) => words,
  far: fromAfar,
  whisper: whispered,
  song: sung,
  'plain song': (words) => sung(words, 110, [0, 4, 7, 2], 0),
  buzz: (words) => sung(words, 120, [0], 0),
};

/** Sounds that come and go, as the number of a stroke and the seconds since it give them. */
const strokes = (perSecond, sound) =>
  Array.from({ length: 4 * RATE }, (_, at) => {
    const stroke = Math.floor((at * perSecond) / RATE);
    return sound(stroke, at / RATE - stroke / perSecond, at);
  });
const sine = (hz, t) => Math.sin(2 * Math.PI * hz * t);
const BACKGROUNDS = {
  keys: () => strokes(6, (n, t, at) => (1.5 + noise(n)) * Math.exp(-t / 0.045) * noise(at + 900_000)),
  piano: () =>
    strokes(5, (n, t) => Math.exp(-t / 0.15) * [4, 5, 6].reduce((sum, k) => sum + sine(k * (80 + 17 * (n % 4)), t), 0)),
  birds: () => strokes(4, (n, t) => sine(2, t) ** 2 * sine(3500 + 500 * noise(n) + 3000 * t, t)),
};

/**
 * Parts are `[manner, gain]`, `['pause', seconds]` or `['music', seconds]`, over a fan 15 dB under the speech. A
 * `background` is repeated, 15 dB under it too.
 */
async function compose(parts, noiseDb = -15, background = [0]) {
  const words = await sentence();
  const level = rms(words);
  const pieces = parts.map(([kind, amount]) => {
    if (kind in MANNERS) {
      const spoken = MANNERS[kind](words);
      const gain = (amount * level) / rms(spoken);
      return [...spoken].map((sample) => sample * gain);
    }
    // The network takes a chord that stops dead for a syllable.
    const fade = (at) => Math.min(1, (10 * Math.min(at, amount * RATE - at)) / RATE);
    return Array.from({ length: amount * RATE }, (_, at) => (kind === 'music' ? level * chord(at) * fade(at) : 0));
  });
  let end = 0;
  const spans = pieces.map(({ length }) => {
    end += length / RATE;
    return [end - length / RATE, end];
  });
  const hiss = level * 10 ** (noiseDb / 20) * Math.sqrt(3);
  const backgroundGain = (level * 10 ** (-15 / 20)) / (rms(background) || 1);
  const added = (at) => hiss * noise(at) + backgroundGain * background[at % background.length];
  const pcm = Int16Array.from(pieces.flat(), (sample, at) => 16_000 * (sample + added(at)));
  return { spans, pcm: Buffer.from(pcm.buffer) };
}

/** The share of each part that is kept. */
async function keptShares({ spans, pcm }, options) {
  const input = Readable.from([pcm]);
  const { cutList } = await detectSilence({ input, rawAudio: { sampleRate: RATE, channels: 1 }, ...options });
  const kept = (from, to) =>
    cutList.keep.reduce((sum, { start, end }) => sum + Math.max(0, Math.min(to, end) - Math.max(from, start)), 0);
  return spans.map(([from, to]) => Math.round((100 * kept(from, to)) / (to - from)));
}

const [SPEECH, PAUSE] = [
  ['speech', 1],
  ['pause', 2],
];
const MOSTLY_CUT = expect.toSatisfy((percent) => percent < 30);

test('over noise that hides every pause from the level, a stream loses its pauses and no word', async () => {
  const sound = await compose([PAUSE, SPEECH, PAUSE, SPEECH, PAUSE]);
  expect(await keptShares(sound, {})).toEqual([100, 100, 100, 100, 100]);
  expect(await keptShares(sound, { voice: true })).toEqual([MOSTLY_CUT, 100, MOSTLY_CUT, 100, MOSTLY_CUT]);
});

test('loud music stays, before the first word too, unless it is short or only the voice is wanted', async () => {
  const sound = await compose([['music', 3], SPEECH, PAUSE, ['music', 0.5], PAUSE, ['music', 2], PAUSE, SPEECH], -35);
  const pick = ([intro, , , short, , long]) => [intro, short, long];
  expect(pick(await keptShares(sound, { voice: true }))).toEqual([100, 0, 100]);
  expect(pick(await keptShares(sound, { voiceOnly: true }))).toEqual([MOSTLY_CUT, 0, 0]);
});

test('a second speaker 20 dB quieter stays', async () => {
  const sound = await compose([SPEECH, PAUSE, ['speech', 0.1], PAUSE, SPEECH], -40);
  expect(await keptShares(sound, { voice: true })).toEqual([100, MOSTLY_CUT, 100, MOSTLY_CUT, 100]);
});

test.each(matrix(['far', 'whisper']))('a %s voice stays after a loud speaker, and alone', async (manner) => {
  const after = await compose([SPEECH, PAUSE, [manner, 0.1], PAUSE], -50);
  expect(await keptShares(after, { voice: true })).toEqual([100, MOSTLY_CUT, 100, MOSTLY_CUT]);
  const alone = await compose([PAUSE, [manner, 0.1], PAUSE], -50);
  expect(await keptShares(alone, { voiceOnly: true })).toEqual([MOSTLY_CUT, 100, MOSTLY_CUT]);
});

test.each(Object.keys(BACKGROUNDS))('the pauses go over %s', async (name) => {
  const sound = await compose([PAUSE, SPEECH, PAUSE, SPEECH, PAUSE], -50, BACKGROUNDS[name]());
  expect(await keptShares(sound, { voice: true })).toEqual([MOSTLY_CUT, 100, MOSTLY_CUT, 100, MOSTLY_CUT]);
});

test('music that comes and goes is cut when only the voice is wanted', async () => {
  const sound = await compose([SPEECH, ['pause', 6], SPEECH], -50, BACKGROUNDS.piano());
  expect(await keptShares(sound, { voiceOnly: true })).toEqual([100, MOSTLY_CUT, 100]);
});

test('a far voice that takes turns with a near one does not become its background', async () => {
  const turn = [SPEECH, ['pause', 0.3], ['far', 0.1], ['pause', 0.3]];
  const shares = await keptShares(await compose([...turn, ...turn, ...turn], -50), { voice: true });
  expect([shares[2], shares[6], shares[10]]).toEqual([100, 100, 100]);
});

test('soft singing stays, from the first sample on, and a buzz goes', async () => {
  const sound = await compose([['song', 0.25], SPEECH, PAUSE, ['plain song', 0.25], PAUSE, ['buzz', 0.25], PAUSE], -35);
  expect(await keptShares(sound, { voice: true })).toEqual([100, 100, MOSTLY_CUT, 100, MOSTLY_CUT, 0, 0]);
});

test('video is copied, with the cuts that detection gives', async () => {
  const result = await removeSilence({ input: TALK_PATH, output: path('talk.mp4'), voice: true });
  expect(result).toMatchObject({ route: 'copy', cutCount: 7 });
  expect(result.cutList).toEqual((await detectSilence({ input: TALK_PATH, voice: true })).cutList);
});

describe('sound alone', () => {
  const PARTS = [SPEECH, PAUSE, SPEECH, PAUSE, SPEECH];

  /** With a loud hum from `humSeconds` on. */
  async function podcast(name, humSeconds = 99) {
    const { pcm } = await compose(PARTS, -40);
    const hum = `aeval='val(0)+0.1*sin(2*PI*50*t)*gt(t,${humSeconds})'`;
    writeFileSync(path(`${name}.pcm`), pcm);
    await ffmpeg([
      '-f',
      's16le',
      '-ar',
      RATE,
      '-i',
      path(`${name}.pcm`),
      '-af',
      hum,
      '-ar',
      44_100,
      path(`${name}.mp3`),
    ]);
    return path(`${name}.mp3`);
  }
  const quiet = once(() => podcast('quiet'));

  async function packetsOf(file) {
    const { stdout } = await ffmpeg(['-i', file, '-c', 'copy', '-f', 'framecrc', '-']);
    return Buffer.from(stdout)
      .toString()
      .match(/0x\w{8}/g);
  }

  test('keeps its packets where every join is quiet, with the cuts that detection gives', async () => {
    const job = { input: await quiet(), voice: true };
    const result = await removeSilence({ ...job, output: path('copied.mp3') });
    expect(result).toMatchObject({ copiedAudioTracks: 1, cutCount: 2 });
    expect(result.cutList).toEqual((await detectSilence(job)).cutList);
    const source = new Set(await packetsOf(job.input));
    const packets = await packetsOf(path('copied.mp3'));
    expect(packets.filter((packet) => !source.has(packet)).length).toBeLessThan(packets.length / 10);
  });

  test.each(matrix(['first', 'last']))('is encoded if its %s join is loud', async (which) => {
    const { spans } = await compose(PARTS);
    const input = await podcast(which, which === 'first' ? 0 : spans[2][0] + 1);
    const result = await removeSilence({ input, output: path(`${which}-cut.mp3`), voice: true });
    expect(result).toMatchObject({ copiedAudioTracks: 0, cutCount: 2 });
    const [, seconds] = /pause at (\S+) s is above -30 dB/.exec(result.audioReason);
    expect(Math.abs(seconds - spans[which === 'first' ? 1 : 3][0])).toBeLessThan(0.6);
  });

  longTest('is encoded from a stream, which could not start over', async () => {
    const input = createReadStream(await quiet());
    const result = await removeSilence({ input, output: path('streamed.mp3'), voice: true });
    expect(result).toMatchObject({ copiedAudioTracks: 0, audioReason: expect.stringMatching(/cannot start over/) });
  });
});

test('says when there is no speech', async () => {
  const { pcm } = await compose([PAUSE]);
  const job = { input: pcm, rawAudio: { sampleRate: RATE, channels: 1 }, output: path('none.wav'), voiceOnly: true };
  await expect(removeSilence(job)).rejects.toThrow(/no speech is heard/);
});

test.each([
  [{ voiceThreshold: 35 }, /between 0 and 1/],
  [{ voice: true, detector: () => [] }, /Give one of the two/],
])('refuses %o', async (options, message) => {
  await expect(detectSilence({ input: TALK_PATH, ...options })).rejects.toThrow(message);
});
