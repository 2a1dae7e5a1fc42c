import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { createReadStream, createWriteStream, existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { STRETCH_FRAMES } from '@hushcut/cut/internal';
import { loadDialect, withFile } from '@hushcut/ffmpeg/internal';
import { NutDemuxer, NutMuxer } from '@hushcut/nut';
import { describe, expect, test } from 'vitest';
import { ffmpeg, ffprobe, scratchFolder } from '../../../test/support/ffmpeg.js';
import { once } from '../../../test/support/once.js';
import { ffmpegChildren } from '../../../test/support/processes.js';
import { alternating, makeRecording } from '../../../test/support/recording.js';
import { longTest, matrix } from '../../../test/support/tiers.js';
import { removeSilence } from '../src/index.js';
import { markConstantRate } from '../src/write/info-tag.js';

const path = scratchFolder();
const RATE = 32_000;
const SPEECH = new URL('../../../examples/talk.mp4', import.meta.url).pathname;

/** Cuts, and counts the encoders that were started beside the writer. */
async function cut(options, onEncoder = (_run) => {}) {
  let encoders = 0;
  const onStart = (run) => {
    if (!/-probesize 32 -i pipe:0 .*-f nut pipe:1$/.test(run.command.join(' '))) return;
    encoders++;
    onEncoder(run);
  };
  subscribe('hushcut:process:start', onStart);
  try {
    return { ...(await removeSilence({ overwrite: true, ...options })), encoders };
  } finally {
    unsubscribe('hushcut:process:start', onStart);
  }
}

async function decode(file, track = 0) {
  const { stdout, log } = await ffmpeg(['-i', file, '-map', `0:a:${track}`, '-f', 'f32le', '-']);
  expect(log.replace(/.*(Estimating duration|Guessed Channel).*\n/g, '')).toBe('');
  return new Float32Array(new Uint8Array(stdout).buffer);
}

const lavfi = (graph) => ['-f', 'lavfi', '-i', graph];
const NOTE = '220*pow(2,mod(floor(t*5)*7,19)/12)';
const STRUCK = `0.3*exp(-9*mod(t,0.2))*(sin(2*PI*${NOTE}*t)+0.5*sin(6*PI*${NOTE}*t))+0.05*sin(2*PI*110*t)`;
const DRUM = '0.4*exp(-150*mod(t,0.137))*(random(0)-0.5)';
/** None has a pause that is cut. The drum has short windows fall on and beside the joins. */
const SOUNDS = {
  music: lavfi(`aevalsrc='${STRUCK}+${DRUM}|${STRUCK}':s=${RATE}:d=7.3`),
  speech: ['-i', SPEECH, ...lavfi('anoisesrc=a=0.002:seed=1'), '-filter_complex', 'amix=duration=first'],
  tones: lavfi(`aevalsrc='0.3*sin(2*PI*440*t)+0.1*sin(2*PI*3001*t)|0.3*sin(2*PI*997*t)':s=${RATE}:d=1`),
  noise: lavfi(`anoisesrc=c=pink:a=0.5:r=${RATE}:d=11:seed=1`),
};

/** The energy of the error in each frame's worth of stereo. */
function errors(decoded, source, frameSamples) {
  const energies = new Float64Array(Math.ceil(source.length / 2 / frameSamples));
  for (let at = 0; at < source.length; at++)
    energies[Math.floor(at / 2 / frameSamples)] += (decoded[at] - source[at]) ** 2;
  return [...energies];
}

const sum = (values) => values.reduce((total, value) => total + value, 0);
const dbOver = (energy, other) => 10 * Math.log10(energy / other);

describe.each([
  ['aac', 'm4a', 1024, []],
  ['mp3', 'mp3', 1152, ['-b:a', '128k']],
])('%s from several encoders', (codec, extension, frameSamples, encoderArgs) => {
  test.for(matrix(Object.keys(SOUNDS)))('is as near to %s at its joins as from one', async (name, { skip }) => {
    if (!(await loadDialect({})).keepsGapless(codec === 'aac' ? 'ipod' : 'mp3')) skip();
    const input = path(`${name}.wav`);
    if (!existsSync(input)) {
      await ffmpeg([...SOUNDS[name], '-vn', '-ar', RATE, '-ac', 2, path('loop.wav')]);
      await ffmpeg(['-stream_loop', -1, '-i', path('loop.wav'), '-t', 80, input]);
    }
    const source = await decode(input);
    const encode = async (threads) => {
      const output = path(`${name}-${threads}.${extension}`);
      const { encoders } = await cut({ input, output, threads, minSilenceSeconds: 60, encoderArgs });
      const decoded = await decode(output);
      const { size } = statSync(output);
      return { encoders, output, size, length: decoded.length, errors: errors(decoded, source, frameSamples) };
    };
    const [one, two] = [await encode(1), await encode(2)];
    expect([one.encoders, two.encoders]).toEqual([0, 2]);
    expect(two.length).toBe(one.length);
    expect(two.size / one.size).toBeCloseTo(1, 2);
    expect(dbOver(sum(two.errors), sum(one.errors))).toBeLessThan(0.5);
    // A constant rate has stayed constant.
    if (codec === 'mp3') expect(two.size).toBe(one.size);

    const { length, firstJoin, lastJoin } = STRETCH_FRAMES[codec];
    const beside = (all, start) => all.slice(start + firstJoin - 2, start + lastJoin + 3);
    // How much worse each frame is than one encoder's worst there and next to it.
    const excess = two.errors.map((energy, at) =>
      dbOver(energy, Math.max(...one.errors.slice(Math.max(0, at - 1), at + 2))),
    );
    const isNearJoin = (at) => at > length && at % length >= firstJoin - 2 && at % length < lastJoin + 3;
    const elsewhere = Math.max(...excess.filter((db, at) => !isNearJoin(at) && Number.isFinite(db)));
    for (let start = length; start + lastJoin < excess.length; start += length) {
      expect(Math.max(...beside(excess, start))).toBeLessThan(Math.max(1, elsewhere));
      expect(dbOver(sum(beside(two.errors, start)), sum(beside(one.errors, start)))).toBeLessThan(1);
    }
  });
});

const RECORDING = alternating({ pauses: 14, soundSeconds: [3.5, 4.5], pauseSeconds: [0.7, 0.9] });
const make = (name, description) =>
  once(async () => {
    const outputArgs = ['-metadata', 'title=Talk', '-metadata:s:a', 'language=fra'];
    const plain = { ...RECORDING, frameRate: 5, sampleRate: RATE, floorDb: -60, outputArgs };
    return (await makeRecording(path(name), { ...plain, ...description })).path;
  });
const film = make('film.mov', {});
const voice = make('voice.wav', { video: [] });

/** All that a player is told, but for what follows from the frames' sizes. */
async function description(file) {
  const shown =
    'stream:stream_tags:format_tags:packet=stream_index,pts,duration:packet_side_data=skip_samples,discard_padding';
  const { streams, format, packets } = await ffprobe(file, ['-show_entries', shown]);
  const ofStream = ({ index }) =>
    packets
      .filter(({ stream_index }) => stream_index === index)
      .map(({ pts, duration, side_data_list: [{ skip_samples, discard_padding } = {}] = [] }) => ({
        pts,
        duration,
        skip_samples,
        discard_padding,
      }));
  return {
    streams: streams.map(({ bit_rate, max_bit_rate, ...rest }) => rest),
    tags: format.tags,
    packets: streams.map(ofStream),
  };
}

describe('the output of several encoders', () => {
  test.for(
    matrix([
      ['mp4', film, 'mp4'],
      ['mp3', voice, 'mp3'],
      ['m4a', voice, 'ipod'],
      ['mov', film, 'mov', ['-c:a', 'aac', '-b:a', '96k']],
      ['mkv', film, 'matroska', ['-c:a', 'aac']],
      ['mka', voice, 'matroska', ['-c:a', 'libmp3lame']],
      ['ts', film, 'mpegts'],
      ['flv', film, 'flv'],
      ['aac', voice, 'adts'],
    ]),
  )('is timed and tagged in .%s as that of one', async ([extension, source, format, encoderArgs = []]) => {
    const input = await source();
    const outputs = [1, 2, 8].map((threads) => ({ threads, output: path(`${threads}.${extension}`) }));
    const results = [];
    for (const each of outputs) results.push(await cut({ input, encoderArgs, ...each }));
    const several = (await loadDialect({})).keepsGapless(format) ? 2 : 0;
    expect(results.map(({ encoders }) => encoders)).toEqual([0, source === film ? 0 : several, several]);
    expect(results[0].cutList.keep).toHaveLength(15);
    for (const { cutList } of results) expect(cutList).toEqual(results[0].cutList);

    const [one, , eight] = outputs.map(({ output }) => output);
    expect(statSync(eight).size / statSync(one).size).toBeCloseTo(1, 2);
    const [told, expected] = [await description(eight), await description(one)];
    if (format === 'matroska') {
      // Packets let it say how much of the last frame is padding, which the writer's own encoder leaves unsaid.
      for (const { streams, packets } of [told, expected]) {
        delete streams.at(-1).tags.DURATION;
        delete packets.at(-1).at(-1).discard_padding;
        delete packets.at(-1).at(-1).skip_samples;
      }
    }
    // These state no length, so ffprobe guesses it.
    for (const stream of /mpegts|adts/.test(format) ? [...told.streams, ...expected.streams] : [])
      Object.assign(stream, { duration: 0, duration_ts: 0 });
    expect(told).toEqual(expected);

    const [sound, reference] = [await decode(eight), await decode(one)];
    if (format !== 'matroska') expect(sound.length).toBe(reference.length);
    const difference = sound.reduce((total, value, at) => total + (value - reference[at]) ** 2, 0);
    const energy = reference.reduce((total, value) => total + value ** 2, 0);
    expect(dbOver(difference, energy)).toBeLessThan(-30);
  });

  longTest('has each of two tracks, with encoders of its own', async () => {
    const seconds = 125;
    const audio = [{ sound: [[0, seconds]] }, { sound: [[0, 50]], sampleRate: 44_100 }];
    const { path: input } = await makeRecording(path('two.mka'), {
      ...{ seconds, video: [], audio, sampleRate: RATE, audioArgs: ['-c:a', 'flac'] },
    });
    const output = path('two.m4a');
    const { encoders } = await cut({ input, output, threads: 8 });
    expect(encoders).toBe((await loadDialect({})).keepsGapless('ipod') ? 4 : 0);
    for (const track of [0, 1]) {
      const [sound, source] = [await decode(output, track), await decode(input, track)];
      const silence = new Float32Array(source.length);
      expect(dbOver(sum(errors(sound, source, 1024)), sum(errors(silence, source, 1024)))).toBeLessThan(-30);
    }
  });
});

longTest('one encoder stays for other options, a short recording and streams', async () => {
  const input = await voice();
  const output = path('one.mp3');
  const { path: short } = await makeRecording(path('short.wav'), { video: [] });
  for (const options of [
    { input, output, encoderArgs: ['-ar', '44100'] },
    { input, output, encoderArgs: ['-af', 'highpass'] },
    { input: short, output },
    { input: createReadStream(input), output },
    { input, output: createWriteStream(output), format: 'mp3' },
  ])
    expect((await cut({ ...options, threads: 8 })).encoders).toBe(0);
});

longTest('a file that breaks off at damage keeps what the encoders had under way', async () => {
  await ffmpeg(['-stream_loop', 1, '-i', await voice(), '-map', 0, '-map', 0, '-c', 'copy', path('two.nut')]);
  const items = await createReadStream(path('two.nut')).pipe(new NutDemuxer()).toArray();
  const isLate = ({ streamIndex, pts }) => Number(streamIndex === 1 && pts > 60 * RATE);
  items.sort((a, b) => isLate(a) - isLate(b));
  await pipeline(items, new NutMuxer(), createWriteStream(path('late.nut')));
  const started = [];
  const salvage = async (threads) => {
    const output = path(`late${threads}.ts`);
    const job = cut({ input: path('late.nut'), output, threads, audioTracks: [0] }, () => started.push(threads));
    await expect(job).rejects.toMatchObject({ code: 'INPUT_DAMAGED' });
    return (await decode(output)).length / RATE;
  };
  expect(await salvage(8)).toBeCloseTo(await salvage(1), -1);
  expect(started).toEqual([8, 8, 8, 8]);
});

test.each([1, 2])('an MP3 of %d channels is marked constant as ffmpeg marks it', async (channels) => {
  const file = path('marked.mp3');
  await ffmpeg([...lavfi('sine=d=1'), '-ac', channels, '-b:a', '128k', '-metadata', `title=${'a'.repeat(300)}`, file]);
  const constant = readFileSync(file);
  const variable = Buffer.from(constant);
  const at = variable.indexOf('Info');
  variable.write('Xing', at);
  variable.writeUInt16BE(0x1234, at + 154);
  writeFileSync(file, variable);
  await withFile(file, 'r+', markConstantRate);
  expect(readFileSync(file).equals(constant)).toBe(true);
});

longTest('an MP3 of variable rate from several encoders is marked variable', async () => {
  const output = path('variable.mp3');
  expect((await cut({ input: await voice(), output, threads: 2 })).encoders).toBe(2);
  expect(readFileSync(output).subarray(0, 300).includes('Xing')).toBe(true);
});

describe('several encoders leave no process and no output', () => {
  const output = path('stopped.mp3');
  async function expectFailure(options, onEncoder, error) {
    await expect(cut({ input: await voice(), output, threads: 2, ...options }, onEncoder)).rejects.toThrow(error);
    expect(await ffmpegChildren()).toEqual([]);
    expect(existsSync(output)).toBe(false);
  }

  test('when one of them dies', () =>
    expectFailure({}, ({ pid }) => process.kill(pid, 'SIGKILL'), /encoding the sound/));

  test('when the job is aborted', () => {
    const controller = new AbortController();
    const abort = () => setTimeout(() => controller.abort(new Error('stop')), 50);
    return expectFailure({ signal: controller.signal }, abort, 'stop');
  });

  test('when the writer fails', () =>
    expectFailure({ encoderArgs: ['-id3v2_version', '9'] }, undefined, /writing .*stopped.mp3/));
});
