import { once } from 'node:events';
import { copyFileSync, createReadStream, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { PassThrough, Readable } from 'node:stream';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { hushcut } from '../../../test/support/cli.js';
import { scratchFolder } from '../../../test/support/ffmpeg.js';
import { inspect } from '../../../test/support/inspect.js';
import { alternating, makeRecording } from '../../../test/support/recording.js';
import { expectRightCut } from '../../../test/support/right-cut.js';
import { matrix } from '../../../test/support/tiers.js';
import { detectSilence, removeSilence } from '../src/index.js';

const at = scratchFolder();

describe('a file name is only a file name', () => {
  const folder = scratchFolder();
  let recording;
  beforeAll(async () => {
    recording = await makeRecording(at('plain.mp4'), {
      seconds: 3,
      sound: [
        [0.2, 1],
        [2, 3],
      ],
    });
  });

  test.each(
    matrix([`it's a "talk" $(x); %d %03d.MP4`, '-y café 講義.mp4', 'concat:a|b.mp4', 'pipe:0.mp4', 'http:x?y#z.mp4']),
  )('%s', async (name) => {
    copyFileSync(recording.path, folder(name));
    const output = name.replace(/\.mp4$/i, '-short$&');
    expect(await hushcut(['-i', name, '-o', output, '-q'], { cwd: folder() })).toMatchObject({
      exitCode: 0,
      stderr: '',
    });
    expectRightCut(recording, await inspect(folder(output)));
  });
});

describe('a stream', () => {
  const talk = alternating({ pauses: 10, soundSeconds: [1, 2], pauseSeconds: [0.8, 1.5] });

  test.each(
    matrix([
      ['live.mkv', {}],
      ['live.ts', {}],
      ['live.nut', {}],
      ['live.wav', { video: [] }],
      ['live.mp4', { outputArgs: ['-movflags', 'frag_keyframe+empty_moov+delay_moov'] }],
    ]),
  )('of %s gives output while it is still arriving', async (name, description) => {
    const recording = await makeRecording(at(name), { ...talk, ...description });
    const bytes = readFileSync(recording.path);
    const half = Math.floor(bytes.length / 2);
    const input = new PassThrough();
    const chunks = [];
    const output = new PassThrough().on('data', (chunk) => chunks.push(chunk));
    const done = removeSilence({ input, output });

    input.write(bytes.subarray(0, half));
    const twoSecondsOfSound = 2 * 48000 * 2 + (description.video ? 0 : 60 * 3072);
    await Promise.race([done, vi.waitUntil(() => Buffer.concat(chunks).length > twoSecondsOfSound, 60_000)]);
    input.end(bytes.subarray(half));
    await done;

    writeFileSync(at(`${name}.out.nut`), Buffer.concat(chunks));
    expectRightCut(recording, await inspect(at(`${name}.out.nut`)));
  });

  test('of H.264 is copied', async () => {
    const recording = await makeRecording(at('copied.mkv'));
    const result = await removeSilence({
      input: Readable.from([readFileSync(recording.path)]),
      output: at('copied.mp4'),
    });
    expect(result.copiedFrames).toBeGreaterThan(60);
    expectRightCut(recording, await inspect(at('copied.mp4')));
  });

  test('of MP4 with its index at the end is refused before it has all arrived', async () => {
    const input = new PassThrough();
    input.write(readFileSync((await makeRecording(at('seeks.mp4'))).path).subarray(0, 1000));
    await expect(removeSilence({ input, output: at('seeks.mkv') })).rejects.toMatchObject({
      code: 'INPUT_NEEDS_SEEKING',
      message: expect.stringContaining('needs seeking'),
    });
  });

  test('that fails is not taken for one that has ended', async () => {
    const bytes = readFileSync((await makeRecording(at('fails.nut'), talk)).path);
    const input = new PassThrough();
    const output = new PassThrough().once('data', () => input.destroy(new Error('the cable came out'))).resume();
    input.write(bytes.subarray(0, bytes.length / 2));
    await expect(removeSilence({ input, output })).rejects.toThrow('the cable came out');
  });

  test('that is empty says so', async () => {
    await expect(detectSilence({ input: Readable.from([]) })).rejects.toThrow('is empty');
  });
});

describe('the network', () => {
  const requests = [];
  const server = createServer((request, response) => {
    requests.push(request.url);
    if (request.url.startsWith('/served.ts')) response.end(readFileSync(at('served.ts')));
    else response.writeHead(404).end();
  });
  const playlist = (url) =>
    `#EXTM3U\n#EXT-X-TARGETDURATION:8\n#EXT-X-MEDIA-SEQUENCE:0\n#EXTINF:8,\n${url}\n#EXT-X-ENDLIST\n`;
  let recording;
  let origin;
  beforeAll(async () => {
    recording = await makeRecording(at('served.ts'));
    await once(server.listen(0, '127.0.0.1'), 'listening');
    origin = `http://127.0.0.1:${server.address().port}`;
  });
  afterAll(() => server.close());

  test('is not reached through a local playlist, by name or piped', async () => {
    writeFileSync(at('list.m3u8'), playlist(`${origin}/served.ts?listed.ts`));
    await expect(removeSilence({ input: at('list.m3u8'), output: at('list.mp4') })).rejects.toThrow('does not follow');
    const piped = Readable.from([readFileSync(at('list.m3u8'))]);
    await expect(removeSilence({ input: piped, output: at('list.mp4') })).rejects.toMatchObject({
      name: 'HushcutError',
    });
    expect(requests.filter((url) => url.includes('listed'))).toEqual([]);
    expect(existsSync(at('list.mp4'))).toBe(false);
  });

  test('is reached for a URL that is given as the input', async () => {
    await removeSilence({ input: `${origin}/served.ts`, output: at('url.mp4') });
    expectRightCut(recording, await inspect(at('url.mp4')));
  });

  test("a URL that fails gives the server's answer, and not its password", async () => {
    const error = await detectSilence({ input: `${origin.replace('//', '//me:secret@')}/gone.ts` }).catch((e) => e);
    expect(error).toMatchObject({ code: 'INPUT_UNREADABLE', message: expect.stringContaining('404') });
    expect(error.message).not.toContain('secret');
  });
});

test('a wait that would hold too many raw frames is refused for a stream, and a file is measured first', async () => {
  const description = { seconds: 0.1, sound: [[0, 0.1]], width: 1920, height: 1080, videoArgs: ['-c:v', 'rawvideo'] };
  const { path } = await makeRecording(at('large.nut'), description);
  const options = { output: at('large.mp4'), minSilenceSeconds: 30 };
  await expect(removeSilence({ input: createReadStream(path), ...options })).rejects.toMatchObject({
    code: 'LIMIT_EXCEEDED',
    // 2 GiB, at 1920 × 1080 × 1.5 bytes and 30 frames a second.
    message: expect.stringContaining('under 23 s'),
  });
  expect(readdirSync(at()).filter((name) => /large.mp4|\.part$/.test(name))).toEqual([]);
  expect(await removeSilence({ input: path, ...options })).toMatchObject({ encodedFrames: 3 });
});
