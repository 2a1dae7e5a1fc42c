import { createReadStream, readFileSync, writeFileSync } from 'node:fs';
import { lastingTags } from '@hushcut/ffmpeg/internal';
import { describe, expect, test } from 'vitest';
import { ffmpeg, ffprobe, scratchFolder } from '../../../test/support/ffmpeg.js';
import { measureLoudness } from '../../../test/support/microphones.js';
import { findSound } from '../../../test/support/sound.js';
import { DamagedInputError, removeSilence } from '../src/index.js';

const path = scratchFolder();
/** Sound for the first half of every two seconds. */
const beeps = (wave = '0.05*sin(2*PI*440*t)') => [
  '-f',
  'lavfi',
  '-i',
  `aevalsrc='(${wave})*lt(mod(t,2),1)':d=4:s=48000`,
];
const PICTURE = ['-f', 'lavfi', '-i', 'testsrc=s=64x48:r=10:d=4,format=yuv420p'];

async function make(name, args) {
  await ffmpeg([...args, path(name)]);
  return path(name);
}

async function cut(input, name, options = {}) {
  const said = { warning: [], info: [] };
  const onMessage = ({ level, text }) => text.includes('bundled ffmpeg') || said[level]?.push(text);
  const result = await removeSilence({ input, output: path(name), onMessage, ...options });
  return { ...said, result, output: path(name) };
}

describe('loudness is that of the sound as it is written', async () => {
  const surround = await make('surround.wav', [...beeps(), '-af', 'pan=5.1|FC=c0']);
  // Half of its energy is above 4 kHz, and its clicks need the limiter.
  const wave = '0.02*sin(2*PI*440*t)+0.02*sin(2*PI*9000*t)+0.3*lt(mod(t,0.25),0.0005)';
  const stereo = await make('stereo.wav', [...beeps(wave), '-ac', 2]);

  const unnamed = await make('unnamed.mka', [...beeps(), '-af', "aeval='0|0|val(0)':c=3.0", '-c:a', 'pcm_s16le']);

  test.each([
    ['the last of three unnamed channels', unnamed, 'mp3', [], 2],
    ['5.1 as MP3', surround, 'mp3', [], 2],
    ['5.1 for an encoder of two channels', surround, 'mka', ['-c:a', 'mp2'], 2],
    ['one channel for two', stereo, 'wav', ['-ac', '1'], 1],
    ['a lower rate', stereo, 'flac', ['-ar', '8000'], 2],
    ['a filter that mixes', stereo, 'wav', ['-af', 'highpass=80,pan=mono|c0=c0+c1'], 1],
  ])('%s', async (name, input, type, encoderArgs, channels) => {
    const { output } = await cut(input, `${name}.${type}`, { loudnessLufs: -16, encoderArgs });
    const { lufs, peakDb } = await measureLoudness(output);
    expect(Math.abs(lufs + 16)).toBeLessThanOrEqual(0.5);
    expect(peakDb).toBeLessThanOrEqual(-1);
    expect((await ffprobe(output)).streams[0].channels).toBe(channels);
  });

  test('each track by its own options', async () => {
    const input = await make('two.mka', ['-i', stereo, '-i', surround, '-map', 0, '-map', 1, '-c', 'flac']);
    const { output } = await cut(input, 'two-cut.mka', { loudnessLufs: -16, encoderArgs: ['-ac:a:1', '1'] });
    expect((await ffprobe(output)).streams.map(({ channels }) => channels)).toEqual([2, 1]);
    for (const track of [0, 1]) expect((await measureLoudness(output, { track })).lufs).toBeCloseTo(-16, 0);
  });

  test('but the cuts go by the source, even where the mixdown cancels', async () => {
    const input = await make('opposed.wav', [...beeps(), '-af', "aeval='val(0)|val(0)*if(lt(t,2),1,-1)':c=stereo"]);
    const { result } = await cut(input, 'opposed-cut.wav', { loudnessLufs: -16, encoderArgs: ['-ac', '1'] });
    expect(result.outputSeconds).toBeGreaterThan(2);
  });

  test('a filter that must run after the cuts gets a warning', async () => {
    const { warning } = await cut(stereo, 'faded.wav', { loudnessLufs: -16, encoderArgs: ['-af', 'afade=d=1'] });
    expect(warning).toEqual([expect.stringContaining('runs after the loudness')]);
  });
});

describe('gain and peak tags', () => {
  const tags = ['REPLAYGAIN_TRACK_GAIN=+16.00 dB', 'R128_TRACK_GAIN=4096', 'artist=Ann'];
  const tagged = [...beeps(), ...tags.flatMap((tag) => ['-metadata', tag])];

  test.each([
    ['flac', 'flac', {}, true],
    ['flac', 'mp3', { loudnessLufs: -16 }, false],
    ['mp3', 'm4a', { loudnessLufs: -16 }, false],
    ['opus', 'opus', { encoderArgs: ['-af', 'volume=4'] }, false],
  ])('from .%s to .%s with %j are kept: %s', async (from, to, options, isKept) => {
    const { output } = await cut(await make(`gain.${from}`, tagged), `gain-${from}.${to}`, options);
    // This shows the gain in a LAME header too.
    const { log } = await ffmpeg(['-v', 'info', '-i', output, '-f', 'null', '-']);
    expect(log).toMatch(/artist +: Ann/i);
    expect([/replaygain/i.test(log), /r128_/i.test(log)]).toEqual([isKept, isKept]);
  });

  test('are known by all their names', () => {
    const names = `replaygain_album_peak REPLAYGAIN_GAIN-eng R128_ALBUM_GAIN iTunNORM comment-iTunNORM-eng MP3GAIN_UNDO
      RG_RADIO id3v2_priv.PeakValue AverageLevel loudness_value max_true_peak_level again title`.split(/\s+/);
    const kept = lastingTags(Object.fromEntries(names.map((name) => [name, '1'])), true);
    expect(kept.map(([name]) => name)).toEqual(['again', 'title']);
  });
});

test("a copied MP3's Info tag has a name after which Firefox heeds its delay", async () => {
  const { result, output } = await cut(await make('copy.mp3', beeps()), 'copied.mp3');
  expect(result.copiedAudioTracks).toBe(1);
  expect(readFileSync(output, 'latin1')).toMatch(/(Info|Xing).{116}Lavc/s);
});

describe.each([
  ['aac', 'adts', 'aac', [48000, 24000, 48000]],
  ['latm', 'latm', 'aac', [48000, 32000]],
  ['ogg', 'ogg', 'libvorbis', [48000, 32000]],
  ['ts', 'mpegts', 'aac', [32000, 48000]],
])('.%s (%s, %s) at the rates %j', async (type, format, codec, rates) => {
  const parts = rates.map((rate) =>
    ffmpeg([...beeps('0.5*sin(2*PI*440*t)'), '-ar', rate, '-c:a', codec, '-f', format, '-']),
  );
  const file = path(`${rates}.${type}`);
  writeFileSync(file, Buffer.concat((await Promise.all(parts)).map(({ stdout }) => stdout)));

  test.each(type === 'aac' ? ['a file', 'a stream'] : ['a file'])('is whole, from %s', async (kind) => {
    const input = kind === 'a file' ? file : createReadStream(file);
    const job = cut(input, `${type} ${rates} ${kind}.m4a`, { minSilenceSeconds: 5 });
    // Newer versions of ffmpeg stop at such a link of an Ogg chain.
    const outcome = await job.catch((error) => (type === 'ogg' && error instanceof DamagedInputError ? error : job));
    if (outcome instanceof Error) return expect(outcome.message).toMatch(/4\.0 s/);
    const { stdout } = await ffmpeg(['-i', outcome.output, '-ar', 48000, '-f', 's16le', '-']);
    const spans = findSound({ samples: new Int16Array(new Uint8Array(stdout).buffer), sampleRate: 48000, channels: 1 });
    expect(spans.map(([start, end]) => end - start)).toEqual(Array(2 * rates.length).fill(expect.closeTo(1, 1)));
    expect(Math.abs(stdout.length / 96000 - 4 * rates.length)).toBeLessThan(0.3);
  });
});

describe('an empty track is left out, with a warning', () => {
  const FULL = ['-map', '0', '-map', '1', '-c:v', 'libx264'];
  test.each([
    ['video', ['-map', '0', ...FULL, '-filter:v:0', 'select=0']],
    ['audio', ['-map', '1', ...FULL, '-c:a', 'pcm_s16le', '-filter:a:0', 'aselect=0']],
  ])('%s', async (type, args) => {
    const input = await make(`empty-${type}.mkv`, [...PICTURE, ...beeps(), ...args]);
    const { warning, result, output } = await cut(input, `full-${type}.mkv`);
    expect(warning).toEqual([expect.stringMatching(/stream 0 .*which is empty/)]);
    expect(result.cutCount).toBe(2);
    expect((await ffprobe(output)).streams.map((stream) => stream.codec_type)).toEqual(['video', 'audio']);
  });

  test('but one that starts late is not', async () => {
    const args = [...beeps(), '-itsoffset', 3, ...beeps(), '-map', 0, '-map', 1, '-c:a', 'aac'];
    const { output } = await cut(await make('late.mka', args), 'late-cut.mka');
    expect((await ffprobe(output)).streams).toHaveLength(2);
  });
});

test("a recorder's metadata tracks take one line, and no warning", async () => {
  writeFileSync(path('cue.srt'), '1\n00:00:00,000 --> 00:00:01,000\nx\n');
  const args = [...beeps(), '-i', path('cue.srt'), '-map', 0, '-map', 1, '-map', 1, '-c:s', 'mov_text'];
  const text = readFileSync(await make('text.mp4', args), 'latin1');
  writeFileSync(path('phone.mp4'), text.replaceAll('tx3g', 'mebx').replaceAll('sbtl', 'meta'), 'latin1');
  const { warning, info } = await cut(path('phone.mp4'), 'phone.m4a');
  expect(warning).toEqual([]);
  expect(info.filter((line) => line.includes('mebx'))).toEqual([expect.stringContaining('1 (mebx), 2 (mebx)')]);
});

test('a tag that is too long for a track is named in a warning', async () => {
  const input = await make('long.mka', [...beeps(), '-c', 'flac', '-metadata:s:0', `LYRICS=${'la '.repeat(10_000)}`]);
  const { warning } = await cut(input, 'long-cut.mka');
  expect(warning).toEqual([expect.stringContaining('left out the tag LYRICS of stream 0')]);
});
