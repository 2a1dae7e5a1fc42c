import { createReadStream, readFileSync, writeFileSync } from 'node:fs';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { ffmpeg, ffprobe, scratchFolder } from '../../../test/support/ffmpeg.js';
import { detectSilence, removeSilence } from '../src/index.js';

const at = scratchFolder();
const TONE = ['-f', 'lavfi', '-i', "aevalsrc='0.3*sin(4000*t)*lt(mod(t,3),2)':s=48000:d=4"];
const PICTURE = ['-f', 'lavfi', '-i', 'testsrc2=s=96x64:r=25:d=4'];
afterEach(() => vi.unstubAllEnvs());

async function outcomeOf(run, options) {
  const warnings = [];
  const onMessage = ({ level, text }) => level === 'warning' && !/bundled/.test(text) && warnings.push(text);
  const { code, message, ...result } = await run({ ...options, onMessage }).catch((error) => error);
  return { ...result, code, message, warnings };
}

const packetsOf = async (path, stream) => (await ffprobe(path, ['-select_streams', stream, '-show_packets'])).packets;

describe.each([
  ['narrow', '#!AMR\n', 7, 31, 8],
  ['wide', '#!AMR-WB\n', 2, 32, 9],
])('%s-band AMR', (band, magic, speechType, speechBytes, comfortType) => {
  const frames = (count, type, size) =>
    Array.from({ length: count }, () => Buffer.from([(type << 3) | 4, ...Buffer.alloc(size, 0xb7)]));
  const speech = frames(25, speechType, speechBytes);
  const pause = [...frames(1, comfortType, 5), ...frames(99, 15, 0)];

  test('keeps the length of its pauses, which are no damage', async () => {
    const path = at(`${band}.amr`);
    writeFileSync(path, Buffer.concat([Buffer.from(magic), ...pause, ...speech, ...pause, ...speech, ...pause]));
    for (const input of [path, createReadStream(path)]) {
      const outcome = await outcomeOf(removeSilence, { input, output: at(`${band}.wav`), overwrite: true });
      expect(outcome).toMatchObject({ message: undefined, warnings: [], inputSeconds: 7 });
      expect(outcome.cutList.keep.map(({ start }) => Math.round(2 * start + 0.4) / 2)).toEqual([2, 4.5]);
    }
  });
});

describe('packets that the decoder refuses', () => {
  async function spoil(name, args, stream, first, count) {
    await ffmpeg([...args, at(name)]);
    const bytes = readFileSync(at(name));
    for (const { pos, size } of (await packetsOf(at(name), stream)).slice(first).slice(0, count)) {
      bytes.fill(0, Number(pos), Number(pos) + Number(size));
    }
    writeFileSync(at(name), bytes);
    return at(name);
  }

  test.each([1, 3])('are a warning if %i of them lose under 0.1 s of sound', async (count) => {
    const input = await spoil('few.m4a', TONE, 'a', 40, count);
    const { message, warnings } = await outcomeOf(detectSilence, { input });
    expect(message).toBeUndefined();
    expect(warnings).toEqual([expect.stringContaining(`costs ${((count * 1024) / 48_000).toFixed(2)} s of sound`)]);
  });

  test.each([0, 40, -10])('are damage if they lose more, from packet %i', async (first) => {
    const input = await spoil('many.m4a', TONE, 'a', first, 10);
    expect((await outcomeOf(detectSilence, { input })).code).toBe('INPUT_DAMAGED');
  });

  test.each([
    [1, undefined],
    [8, 'INPUT_DAMAGED'],
  ])('in the picture: %i give %s', async (count, code) => {
    const input = await spoil('picture.mov', [...PICTURE, ...TONE, '-c:v', 'mjpeg'], 'v', 20, count);
    const outcome = await outcomeOf(removeSilence, {
      input,
      output: at('picture.mkv'),
      overwrite: true,
      reencode: true,
    });
    expect(outcome.code).toBe(code);
    if (!code) expect(outcome.warnings).toEqual([expect.stringContaining('0.04 s of picture')]);
  });
});

test.each(['adts', 'flac', 'ac3'])('%s of unstated length that ends inside a packet is cut short', async (format) => {
  const { stdout } = await ffmpeg([...TONE, '-f', format, '-']);
  writeFileSync(at(format), stdout.subarray(0, Math.floor(stdout.length * 0.41)));
  await expect(detectSilence({ input: at(format) })).rejects.toThrow(/is cut short/);
});

test('a truncated WMA, whose duration ffprobe guesses, is cut short', async () => {
  await ffmpeg([...TONE, at('a.wma')]);
  writeFileSync(at('a.wma'), readFileSync(at('a.wma')).subarray(0, 40_001));
  await expect(detectSilence({ input: at('a.wma') })).rejects.toMatchObject({ code: 'INPUT_DAMAGED' });
});

test.each(['adts', 'ac3', 'flac'])('frames lost from the middle of %s are damage', async (format) => {
  const { stdout } = await ffmpeg([...TONE, '-f', format, '-']);
  writeFileSync(at(format), stdout.fill('hushcut!', Math.floor(stdout.length * 0.2), Math.floor(stdout.length * 0.3)));
  await expect(detectSilence({ input: at(format) })).rejects.toMatchObject({ code: 'INPUT_DAMAGED' });
});

describe.each([
  ['vp8', ['-c:v', 'libvpx', '-auto-alt-ref', 0], ['encode', 'decoded', 'stream']],
  ['h264', ['-c:v', 'libx264', '-bf', 0], ['copy', 'encode', 'decoded', 'stream']],
])('two %s frames that share a timestamp', (codec, args, routes) => {
  test.each(routes)('are both kept: %s', async (route) => {
    const path = at(`${codec}.mkv`);
    await ffmpeg([...PICTURE, ...TONE, ...args, '-g', 10, '-c:a', 'pcm_s16le', path]);
    const bytes = readFileSync(path);
    // A block opens with its track and its time within the cluster.
    const time = Number((await packetsOf(path, 'v'))[24].pos) + 1;
    bytes.writeInt16BE(bytes.readInt16BE(time) - 40, time);
    writeFileSync(path, bytes);
    const [before, repeat] = (await packetsOf(path, 'v')).slice(23);
    expect(repeat.pts).toBe(before.pts);

    if (route === 'decoded') vi.stubEnv('HUSHCUT_ROUTE', route);
    const output = at(`${codec}-${route}.mp4`);
    const input = route === 'stream' ? createReadStream(path) : path;
    const cutList = { version: 1, duration: 4, keep: [{ start: 0.2, end: 2.2 }] };
    const outcome = await outcomeOf(removeSilence, { input, output, cutList, reencode: route === 'encode' });
    expect(outcome.message).toBeUndefined();
    if (route !== 'stream') expect(outcome.route).toBe(route);
    expect(new Set((await packetsOf(output, 'v')).map(({ pts }) => pts)).size).toBe(50);
  });
});
