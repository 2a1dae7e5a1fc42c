import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { Readable } from 'node:stream';
import { parse } from 'devalue';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { ffmpeg, ffprobe, scratchFolder } from '../../../test/support/ffmpeg.js';
import { RATE_MODE } from '../../../test/support/inspect.js';
import { ffmpegChildren, waitForChildren } from '../../../test/support/processes.js';
import { makeRecording } from '../../../test/support/recording.js';
import { planCuts } from '../src/page/state/plan.js';
import { startServer } from '../src/server/server.js';

const file = scratchFolder();
const NAME = 'my "talk" <é>.mp4';
const keep = [
  { start: 0, end: 1 },
  { start: 2, end: 3 },
];
const cutList = { version: 1, duration: 3, keep };
const SLOW = '-c:v libx264 -preset placebo -crf 0';
let server;
let recording;
let base;

const get = (path, init?) => fetch(server.url + path, init);
const post = (path, body) => get(path, { method: 'POST', body: JSON.stringify(body) });
const upload = (name, body) =>
  get(`/api/recordings?name=${encodeURIComponent(name)}`, { method: 'POST', body, duplex: 'half' });
const render = async (encoderOptions = '') =>
  (await (await post(`${base}/renders`, { cutList, encoderOptions })).json()).id;
const workFiles = () => readdirSync(file('work'), { recursive: true });

async function events(id) {
  const text = await (await get(`/api/renders/${id}/events`)).text();
  return [...text.matchAll(/^data: (.*)$/gm)].map(([, json]) => JSON.parse(json));
}

async function expectRefusal(response, status, pattern) {
  const { error } = await response.json();
  expect({ status: response.status, error }).toEqual({ status, error: expect.stringMatching(pattern) });
  expect(error).not.toContain(file('work'));
}

beforeAll(async () => {
  const tone = "aevalsrc='0.5*sin(2*PI*440*t)*not(between(t,1,2))':d=3:s=48000";
  const inputs = ['-f', 'lavfi', '-i', 'testsrc2=s=640x360:r=25:d=3', '-f', 'lavfi', '-i', tone];
  await ffmpeg([...inputs, '-preset', 'ultrafast', '-crf', 35, file('in.mp4')]);
  for (const folder of ['page', 'work']) mkdirSync(file(folder));
  writeFileSync(file('page/index.html'), '<title>page</title>');
  vi.stubEnv('TMPDIR', file('work'));
  server = await startServer({
    port: 0,
    pageFolder: file('page'),
    editsFolder: file('edits'),
    cacheFolder: file('cache'),
    maxUploadBytes: 1e6,
    maxRenders: 1,
  });
  recording = await (await upload(NAME, readFileSync(file('in.mp4')))).json();
  base = `/api/recordings/${recording.id}`;
});
afterAll(() => {
  vi.unstubAllEnvs();
  return server.close();
});

test('the plan for a variable rate that is stated as 90000/1 has the length of its render', async () => {
  const jitter = ['-vf', "settb=1/90000,setpts='PTS+1100*sin(N)^2'", RATE_MODE, 'vfr', '-enc_time_base:v', '1:90000'];
  await makeRecording(file('uneven.mp4'), { outputArgs: [...jitter, '-video_track_timescale', 90_000] });
  const { id, frameRate } = await (await upload('uneven.mp4', readFileSync(file('uneven.mp4')))).json();
  expect(frameRate.num / frameRate.den).toBeCloseTo(30, 0);

  const measurements = parse(await (await get(`/api/recordings/${id}/measurements`)).text());
  const plan = planCuts(measurements, { silentSpeed: 4 }, { keep: [], cut: [] });
  const made = await (await post(`/api/recordings/${id}/renders`, { cutList: plan.cutList })).json();
  expect((await events(made.id)).at(-1).outputSeconds).toBeCloseTo(plan.outputSeconds, 4);
  expect(plan.pauses.map(({ speed }) => speed)).toEqual([4, 4, 4, 4]);
});

test('gives the spans of speech and of motion', async () => {
  expect(await (await get(`${base}/motion`)).json()).toEqual([{ start: 0.04, end: 3 }]);
  const { id } = await (await post('/api/recordings/example')).json();
  const spoken = await (await get(`/api/recordings/${id}/voice`)).json();
  expect(spoken.length).toBeGreaterThan(5);
  expect(spoken.every(({ start, end }, at) => end > start && start > (spoken[at - 1]?.end ?? -1))).toBe(true);
});

test('describes an upload, again after a reload, and opens the example', async () => {
  expect(recording).toMatchObject({ name: NAME, width: 640, height: 360, frameRate: { num: 25, den: 1 } });
  expect(recording.durationSeconds).toBeCloseTo(3, 1);
  expect(await (await get(base)).json()).toEqual(recording);
  expect(await (await post('/api/recordings/example', {})).json()).toMatchObject({ name: 'talk.mp4' });
});

test('serves the page under a policy that allows no other site, and nothing beside it', async () => {
  const page = await get('/');
  expect(await page.text()).toBe('<title>page</title>');
  expect(page.headers.get('content-security-policy')).toContain("default-src 'self'");
  for (const path of ['/..%2fin.mp4', '/api/recordings/..%2f..%2fin.mp4/media', '/api/renders/none/file']) {
    await expectRefusal(await get(path), 404, /nothing|no longer/);
  }
});

test.each([
  [{ host: 'example.com' }, 403],
  [{ host: 'localhost.example.com' }, 403],
  [{ origin: 'http://example.com' }, 403],
  [{ origin: 'http://127.0.0.1:1' }, 403],
  [{ origin: 'null' }, 403],
  [{ host: 'localhost:9', origin: 'http://localhost:9' }, 200],
])('answers the headers %j with %i', async (headers, status) => {
  const response = await new Promise((resolve) => request(server.url + base, { headers }, resolve).end());
  expect(response.resume().statusCode).toBe(status);
});

test('serves ranges of the recording, typed by its content', async () => {
  const bytes = readFileSync(file('in.mp4'));
  const { id } = await (await upload('page.html', bytes)).json();
  const part = await get(`/api/recordings/${id}/media`, { headers: { range: 'bytes=-100' } });
  expect(part.status).toBe(206);
  expect(Object.fromEntries(part.headers)).toMatchObject({
    'content-type': 'video/mp4',
    'x-content-type-options': 'nosniff',
  });
  expect(Buffer.from(await part.arrayBuffer())).toEqual(bytes.subarray(-100));
  await expectRefusal(await get(`${base}/media`, { headers: { range: 'bytes=9999999-' } }), 416, /range/);
});

test.each([0, 1])('gives a level for every 10 ms with auto=%i', async (auto) => {
  const levels = new Float32Array(await (await get(`${base}/levels?track=0&auto=${auto}`)).arrayBuffer());
  expect(Math.abs(levels.length - 300)).toBeLessThan(4);
  expect(levels[50]).toBeCloseTo(20 * Math.log10(0.5 / Math.SQRT2), 0);
  expect(levels[150]).toBeLessThan(-80);
});

test('gives frame times and thumbnails', async () => {
  const times = new Float64Array(await (await get(`${base}/frames`)).arrayBuffer());
  expect(times).toHaveLength(75);
  expect(times[50]).toBeCloseTo(2);
  writeFileSync(file('t.jpg'), Buffer.from(await (await get(`${base}/thumbnail?at=1.5`)).arrayBuffer()));
  expect((await ffprobe(file('t.jpg'))).streams[0]).toMatchObject({ codec_name: 'mjpeg', width: 192, height: 108 });
});

test("exports under the user's file name", async () => {
  const response = await post(`${base}/export`, { cutList, format: 'otio' });
  expect(response.headers.get('content-disposition')).toBe(
    `attachment; filename="my _talk_ ___.otio"; filename*=UTF-8''my%20%22talk%22%20%3C%C3%A9%3E.otio`,
  );
  expect(JSON.parse(decodeURIComponent(response.headers.get('x-warnings')))).toEqual([]);
  const text = await response.text();
  expect(text).toContain('talk');
  expect(text).not.toContain(recording.id);
});

test('renders the kept frames, and replays the events', async () => {
  const id = await render();
  const seen = await events(id);
  expect(seen.at(-1)).toEqual({ type: 'done', fileName: 'my "talk" <é>-cut.mp4', outputSeconds: 2 });
  expect(JSON.stringify(seen)).not.toContain(file('work'));
  expect((await events(id)).at(-1)).toEqual(seen.at(-1));
  const result = await get(`/api/renders/${id}/file?download=1`);
  expect(result.headers.get('content-disposition')).toMatch(/^attachment/);
  writeFileSync(file('out.mp4'), Buffer.from(await result.arrayBuffer()));
  expect((await ffprobe(file('out.mp4'))).streams[0].nb_frames).toBe('50');
});

test('limits renders, and cancels one without a trace', async () => {
  const before = workFiles();
  const id = await render(SLOW);
  await expectRefusal(await post(`${base}/renders`, { cutList }), 429, /Too many/);
  await waitForChildren(process.pid, /placebo/);
  await get(`/api/renders/${id}`, { method: 'DELETE' });
  expect((await events(id)).at(-1)).toEqual({ type: 'cancelled' });
  await expectRefusal(await get(`/api/renders/${id}/file`), 409, /not made/);
  expect(await ffmpegChildren()).toEqual([]);
  expect(workFiles()).toEqual(before);
});

test('refuses bad requests in plain words', async () => {
  const refused = async (body, pattern) => expectRefusal(await post(`${base}/renders`, body), 400, pattern);
  await refused({ cutList, encoderOptions: '-vf movie=in.mp4' }, /not an allowed/);
  await refused({ cutList, extension: '/../a' }, /cannot make/);
  await refused({ cutList: { ...cutList, keep: 3 } }, /keep/);
  await refused(undefined, /not JSON/);
  await expectRefusal(await get(`${base}/levels?track=5`), 400, /^my "talk" <é>.mp4 has no audio track 5/);
});

test('keeps nothing of what is too large, not media, or a playlist', async () => {
  await ffmpeg(['-i', file('in.mp4'), '-c', 'copy', file('private.ts')]);
  const before = workFiles();
  const hls = `#EXTM3U\n#EXT-X-TARGETDURATION:3\n#EXTINF:3,\n${file('private.ts')}\n#EXT-X-ENDLIST\n`;
  const concat = `ffconcat version 1.0\nfile ${recording.id}\n`;
  // An ID3 tag of 16 KiB, which ffmpeg skips.
  const tag = Buffer.concat([Buffer.from('ID3\x03\0\0\0\x01\0\0'), Buffer.alloc(16_384)]);
  await expectRefusal(await upload('a.m3u8', hls), 415, /playlist/);
  await expectRefusal(await upload('a.mp4', concat), 415, /playlist/);
  await expectRefusal(await upload('a.mp3', Buffer.concat([tag, Buffer.from(hls)])), 415, /^a.mp3 is not/);
  await expectRefusal(await upload('notes.txt', 'some words'), 415, /^notes.txt is not/);
  await expectRefusal(await upload('big.mp4', Buffer.alloc(1e6 + 1)), 413, /up to 1 MB/);
  await expectRefusal(await upload('big.mp4', Readable.from([Buffer.alloc(1e6 + 1)])), 413, /up to 1 MB/);
  expect(workFiles()).toEqual(before);
});

test('with a key, answers no API request without it; and uploads share a cap', async () => {
  const maxDiskBytes = 1.5 * statSync(file('in.mp4')).size;
  const keyed = await startServer({
    port: 0,
    pageFolder: file('page'),
    file: file('in.mp4'),
    key: 'sesame',
    maxDiskBytes,
  });
  const call = (path, init?) => fetch(`${keyed.url}/api/${path}`, init);
  const own = `recordings/${new URL(keyed.address).hash.slice(1)}`;
  try {
    for (const path of [own, `${own}/media`, `${own}/edits?key=sesam`, 'renders/none/file']) {
      await expectRefusal(await call(path), 403, /lacks the key/);
    }
    expect(await (await call(`${own}?key=sesame`)).json()).toMatchObject({ name: 'in.mp4', path: file('in.mp4') });
    const send = () => call('recordings?name=a.mp4&key=sesame', { method: 'POST', body: readFileSync(file('in.mp4')) });
    expect((await send()).status).toBe(200);
    await expectRefusal(await send(), 413, /Uploads may take/);
  } finally {
    await keyed.close();
  }
});

test('leaves no ffmpeg and no file when closed during a render', async () => {
  await render(SLOW);
  await waitForChildren(process.pid, /placebo/);
  await server.close();
  expect(await ffmpegChildren()).toEqual([]);
  expect(workFiles()).toEqual([]);
});
