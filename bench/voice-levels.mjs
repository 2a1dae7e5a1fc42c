// How far bleed is held down and leaning is made up, and what either costs, on real voices in modelled rooms.
// Usage: node bench/voice-levels.mjs DIR SOUNDS [bleed|even]. Build first. The folders are those of voice-quality.mjs.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { EvenStream, measureLoudness } from '@hushcut/loudness';
import { BleedStream } from '@hushcut/mix';
import { VoiceMeter } from '@hushcut/voice';
import { seededRandom } from './sound.mjs';
import { decode, RATE } from './voice-scenes.mjs';

const [folder, sounds, only] = process.argv.slice(2);
if (!sounds) throw new Error('Name two folders: one with voices/, talk/ and noise/, and one with music/, fr/ and ru/.');

const SPEECH_DB = -23;
const STEP = RATE / 50;
const amplitude = (db) => 10 ** (db / 20);
const toDb = (power) => 10 * Math.log10(power);
const sum = (values) => values.reduce((total, value) => total + value, 0);
const powerOf = (samples) => samples.reduce((total, sample) => total + sample ** 2, 0) / samples.length;
const stepsOf = (samples) =>
  Array.from({ length: samples.length / STEP }, (_, at) => powerOf(samples.subarray(at * STEP, (at + 1) * STEP)));
const times = (samples, factor) => samples.map((sample) => sample * factor);
const scaled = (samples, db) => times(samples, amplitude(db));
const atLevel = (samples, db) => scaled(samples, db - toDb(powerOf(samples)));
const added = (...parts) => parts.reduce((all, part) => all.map((sample, at) => sample + part[at]));
const bytesOf = (samples) => Buffer.from(samples.buffer, samples.byteOffset, samples.byteLength);
const through = async (samples, stream) =>
  new Float32Array(new Uint8Array(await buffer(Readable.from([bytesOf(samples)]).pipe(stream))).buffer);
const printRow = (...cells) => console.log(`| ${cells.map((cell) => cell.toFixed?.(1) ?? cell).join(' | ')} |`);
const load = async (...path) => atLevel(await decode(join(...path), RATE, ',highpass=70'), SPEECH_DB);

/** A recording's pieces in order, each in one of the spans, with silence between. It starts again when it runs out. */
function placed(samples, spans, seconds) {
  const all = new Float32Array(seconds * RATE);
  let taken = 0;
  for (const [start, end] of spans) {
    for (let at = Math.round(start * RATE); at < end * RATE; at++) {
      const fade = Math.min(1, (at - start * RATE) / 80, (end * RATE - at) / 80);
      all[at] = fade * samples[taken++ % samples.length];
    }
  }
  return all;
}

/** A room's noise: white, through a gentle low-pass. */
function roomTone(seconds, db, seed) {
  const random = seededRandom(seed);
  const samples = new Float32Array(seconds * RATE);
  for (let at = 1; at < samples.length; at++) samples[at] = 0.8 * samples[at - 1] + random() - 0.5;
  return atLevel(samples, db);
}

/** From 1.5 m away: 4 ms late, and with 300 echoes that together are `echoDb` against that and die away in `seconds`. */
function distant(samples, { seconds, echoDb }, seed) {
  const random = seededRandom(seed);
  const echoes = new Float32Array(samples.length);
  for (let count = seconds > 0 ? 300 : 0; count > 0; count--) {
    const late = 0.006 + random() * seconds * 0.7;
    const gain = (random() - 0.5) * amplitude((-60 * late) / seconds);
    for (let at = Math.round(late * RATE), from = 0; at < samples.length; ) echoes[at++] += gain * samples[from++];
  }
  const direct = samples.map((_, at) => samples[at - 0.004 * RATE] ?? 0);
  return seconds > 0 ? added(direct, atLevel(echoes, toDb(powerOf(samples)) + echoDb)) : direct;
}

const readers = readdirSync(join(folder, 'voices')).sort();
const PAIRS = {
  'a reader and a talker': await Promise.all([
    load(folder, 'voices', readers[0]),
    load(folder, 'talk', 'acoustic_corpus.flac'),
  ]),
  'two others': await Promise.all([load(folder, 'voices', readers[1]), load(folder, 'talk', 'cold_corpus.flac')]),
  'by telephone': await Promise.all(['fr', 'ru'].map((name) => load(sounds, name, 'demo-congrats.wav'))),
  // Nothing was tuned on these. Keep it so.
  'held out': [
    atLevel((await load(folder, 'speech.mp4')).subarray(1.3 * RATE, 17.3 * RATE), SPEECH_DB),
    await load(folder, 'voices', readers[2]),
  ],
};
const third = await load(sounds, 'fr', 'vm-intro.wav');
const laughter = await load(folder, 'voices-hard', 'laughter.flac');
const whisper = await load(folder, 'voices-hard', 'whisper.flac');
const tunes = await Promise.all([
  load(sounds, 'music', 'macroform-cold_day.wav'),
  load(sounds, 'music', 'reno_project-system.wav'),
  load(folder, 'noise', 'strings.ogg'),
]);

const SECONDS = 40;
const HOST = [
  [0.5, 8],
  [16.5, 22],
  [30, 36],
];
const GUEST = [
  [8.4, 15],
  [22.2, 29],
  [37, 39.5],
];
const DRY = { seconds: 0 };
const OFFICE = { seconds: 0.4, echoDb: 0 };
const HALL = { seconds: 0.8, echoDb: 6 };
const asides = (samples, db) =>
  scaled(
    placed(
      samples,
      [
        [3, 3.4],
        [5.5, 6.5],
        [18, 20],
        [32, 32.5],
      ],
      SECONDS,
    ),
    db,
  );

const bed = (tune) => atLevel(placed(tune.subarray(10 * RATE), [[0, SECONDS]], SECONDS), SPEECH_DB - 20);

/** `own` is something more that only the guest's microphone has, and `both` what both have alike. */
const SCENES = {
  'dry, 15 dB down': { room: DRY },
  'an office, 15 dB down': {},
  'an office, 10 dB down': { bleedDb: -10 },
  'an office, 25 dB down': { bleedDb: -25 },
  'a hall, 15 dB down': { room: HALL },
  'a noisy office': { noiseDb: -52 },
  "the guest's gain 20 dB lower": { gainDb: -20 },
  "the guest's gain 25 dB higher": { gainDb: 25 },
  'a guest 15 dB quieter': { guestDb: -15 },
  'both at once': {
    guestSpans: [
      [4, 12],
      [19, 33],
    ],
  },
  'asides 12 dB down': { own: (guest) => asides(guest.subarray(2 * RATE), -12) },
  'asides 20 dB down': { own: (guest) => asides(guest.subarray(2 * RATE), -20) },
  'laughs 12 dB down': { own: () => asides(laughter, -12) },
  'whispers 20 dB down': { own: () => asides(whisper, -20) },
  ...Object.fromEntries(tunes.map((tune, at) => [`music ${at + 1}, 20 dB down`, { own: () => bed(tune) }])),
  'a third on both': { guestSpans: [[8.4, 15]], both: scaled(placed(third, [[22.2, 29]], SECONDS), -15) },
  'a call': {
    bleedDb: -200,
    guestDb: -20,
    guestSpans: [
      [2, 12],
      [15, 38],
    ],
  },
};

const echoed = new Map();

async function scoreBleed(name, scene) {
  const [host, guest] = PAIRS[name];
  const { room = OFFICE, bleedDb = -15, noiseDb = -68, gainDb = 0, guestDb = 0, guestSpans = GUEST } = scene;
  const silence = new Float32Array(SECONDS * RATE);
  const { both = silence } = scene;
  const voices = [placed(host, HOST, SECONDS), scaled(placed(guest, guestSpans, SECONDS), guestDb)];
  const extra = scene.own?.(guest) ?? silence;
  const microphones = voices.map((voice, at) => {
    const key = [name, at, room.seconds, at === 0 && guestSpans].join();
    if (!echoed.has(key)) echoed.set(key, distant(voices[1 - at], room, at + 1));
    const bleed = atLevel(echoed.get(key), toDb(powerOf(voices[1 - at])) + bleedDb);
    const noise = roomTone(SECONDS, noiseDb, at + 5);
    const own = at === 1 ? added(voice, extra, both) : added(voice, both);
    return { own, bleed, noise, all: scaled(added(own, bleed, noise), at * gainDb) };
  });
  const woven = new Float32Array(2 * silence.length).map((_, at) => microphones[at % 2].all[at >> 1]);
  const held = await through(woven, new BleedStream({ sampleRate: RATE, channels: 2, format: 'f32le' }));
  const scores = microphones.map(({ own, bleed, noise, all }, at) => {
    const before = stepsOf(all);
    const gains = stepsOf(all.map((_, sample) => held[2 * sample + at])).map((power, step) => power / before[step]);
    const noisePower = amplitude(noiseDb) ** 2;
    const [owns, bleeds] = [own, bleed].map(stepsOf);
    const changeDb = (powers, counts) =>
      toDb(sum(powers.map((power, step) => counts(step) * power * gains[step]))) -
      toDb(sum(powers.map((power, step) => counts(step) * power)));
    // What stands out from the room and is not drowned by the bleed.
    const heard = [...owns.keys()].filter((step) => owns[step] > Math.max(10 * noisePower, bleeds[step] / 4));
    return {
      heldDb: -changeDb(bleeds, (step) => owns[step] === 0),
      lost: (100 * heard.filter((step) => gains[step] < 0.5).length) / heard.length,
      toneDb: changeDb(stepsOf(noise), (step) => owns[step] + bleeds[step] < noisePower / 4),
    };
  });
  const all = (key) => scores.map((score) => score[key]);
  return [
    all('heldDb')
      .map((db) => db.toFixed(0))
      .join(', '),
    Math.max(...all('lost')).toFixed(1),
    Math.min(...all('toneDb')),
  ];
}

if (only !== 'even') {
  console.log(
    "For each pair: bleed held down on host's and guest's (dB); own sound lowered by 3 dB (%); room tone (dB)",
  );
  printRow('Scene', ...Object.keys(PAIRS));
  for (const [name, scene] of Object.entries(SCENES)) {
    const cells = [];
    for (const pair of Object.keys(PAIRS)) {
      const [held, lost, toneDb] = await scoreBleed(pair, scene);
      cells.push(`${held}; ${lost}; ${toneDb.toFixed(1)}`.replaceAll('NaN', '-'));
    }
    printRow(name, ...cells);
  }
}

const FORMAT = { sampleRate: RATE, channels: 1, format: 'f32le' };
const part = (samples, [start, end]) => samples.subarray(start * RATE, end * RATE);
const lufsOf = (samples, span = [0, Infinity]) => measureLoudness(bytesOf(part(samples, span)), FORMAT).integratedLufs;
const evened = (samples, speechLufs) =>
  through(samples, new EvenStream({ ...FORMAT, speechLufs, voice: new VoiceMeter(FORMAT) }));

async function scoreEven(voice, leaning, { isStream, noiseDb = -65 }) {
  const speech = placed(
    voice,
    [
      [0.5, 9],
      [10, 19],
      [20.5, 29],
      [30, 39],
    ],
    SECONDS,
  );
  const isLeaning = (at) => at >= leaning[0] * RATE && at < leaning[1] * RATE;
  const noise = roomTone(SECONDS, noiseDb, 1);
  const input = added(
    speech.map((sample, at) => sample * amplitude(isLeaning(at) ? -14 : 0)),
    noise,
  );
  const output = await evened(input, isStream ? undefined : lufsOf(input));
  const rest = leaning[0] > 0 ? [0, leaning[0]] : [leaning[1], SECONDS];
  const gapLu = (samples) => lufsOf(samples, rest) - lufsOf(samples, leaning);
  const pause = [19.3, 20.3];
  const pauseDb = toDb(powerOf(part(output, pause)) / powerOf(part(input, pause)));
  // The gain of the syllables that carry the speech, which is steady unless it pumps.
  const [before, after, said] = [input, output, speech].map(stepsOf);
  const wobbleDb = (span) => {
    const loud = [...said.keys()].filter((at) => said[at] > amplitude(SPEECH_DB - 6) ** 2);
    const steps = loud.filter((at) => at > (span[0] + 1) * 50 && at < (span[1] - 1) * 50);
    const dbs = steps.map((at) => toDb(after[at] / before[at]));
    return Math.sqrt(sum(dbs.map((db) => (db - sum(dbs) / dbs.length) ** 2)) / dbs.length);
  };
  const loudestDb = toDb(Math.max(...after) / Math.max(...said));
  return [gapLu(output), pauseDb, wobbleDb(leaning), wobbleDb(rest), loudestDb].map((db) => db.toFixed(1)).join('; ');
}

if (only !== 'bleed') {
  console.log(
    'For each voice: still under (LU); pause (dB); deviation of the gain, leaning and not; loudest 20 ms (dB)',
  );
  const voices = Object.entries(PAIRS).flatMap(([name, pair]) => pair.map((voice) => ({ name, voice })));
  printRow('Leaning 14 dB away', ...voices.map(({ name }) => name));
  const cases = [
    ['for 15 s', [13, 28], {}],
    ['for 5 s', [22, 27], {}],
    ['at first', [0, 15], {}],
    ['in noise', [13, 28], { noiseDb: -52 }],
    ['on a stream', [13, 28], { isStream: true }],
  ];
  for (const [name, ...scene] of cases)
    printRow(name, ...(await Promise.all(voices.map(({ voice }) => scoreEven(voice, ...scene)))));

  printRow('After speech, 14 dB under it', 'Raised by (dB)');
  const others = [
    ...readdirSync(join(sounds, 'music')).map((name) => [sounds, 'music', name]),
    ...readdirSync(join(folder, 'noise')).map((name) => [folder, 'noise', name]),
    [sounds, 'typing.wav'],
    [folder, 'voices-hard', 'breaths.flac'],
  ];
  for (const path of others) {
    const other = scaled(placed(await load(...path), [[10.5, SECONDS]], SECONDS), -14);
    const input = added(placed(third, [[0, 10]], SECONDS), other, roomTone(SECONDS, -65, 1));
    const [before, after] = [input, await evened(input, lufsOf(input, [0, 10]))].map((all) => part(all, [11, SECONDS]));
    printRow(path.at(-1), toDb(powerOf(after) / powerOf(before)));
  }
}
