import { createHash } from 'node:crypto';
import { copyFileSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { afterEach, beforeAll, beforeEach, expect, test } from 'vitest';
import { ffmpeg, scratchFolder } from '../../../test/support/ffmpeg.js';
import { launch, startServer } from '../src/server/server.js';

const file = scratchFolder();
const EDITS = { keep: [{ start: 13, end: 14 }], cut: [{ start: 5, end: 6 }] };
const NONE = { keep: [], cut: [] };
const sample = (name) => new URL(`stored/${name}.json`, import.meta.url);
const mixOf = (names, offsets = {}, align = true) => ({
  mix: names.map((name) => ({ input: file(name), offsetSeconds: offsets[name] })),
  align,
});
const spoken = (name, ...texts) => ({
  name,
  transcript: { words: texts.map((text, at) => ({ text, startSeconds: at, endSeconds: at + 0.5 })) },
});
const servers = [];

async function open(named = file('a.wav'), options = {}) {
  const folders = { pageFolder: file('page'), editsFolder: file('edits') };
  const server = await startServer({ port: 0, ...folders, file: named, ...options });
  servers.push(server);
  const call = (route, init?) => fetch(server.address.replace('#', '/api/recordings/') + route, init);
  const get = async (route) => (await call(route)).json();
  const put = (route, body, tag?) =>
    call(route, { method: 'PUT', body: JSON.stringify(body), headers: tag ? { 'If-Match': tag } : {} });
  const tagOf = async (route) => (await call(route)).headers.get('etag');
  const recording = await get('');
  const api = (route, init?) => fetch(`${server.url}/api/recordings${route}`, init).then((answer) => answer.json());
  return { api, get, put, tagOf, recording, path: file(`edits/${recording.fingerprint}`) };
}

beforeAll(async () => {
  mkdirSync(file('page'));
  const tone = (name, at) => ffmpeg(['-f', 'lavfi', '-i', `sine=f=${300 + 100 * at}:d=1:r=8000`, file(name)]);
  await Promise.all(['a.wav', 'b.wav'].map(tone));
  await ffmpeg(['-f', 'lavfi', '-i', 'color=s=32x32:d=1', '-i', file('a.wav'), file('camera.mp4')]);
});
beforeEach(() => {
  rmSync(file('edits'), { recursive: true, force: true });
  mkdirSync(file('edits'));
});
afterEach(() => Promise.all(servers.splice(0).map((server) => server.close())));

test('opens each version of edits and transcript that was released, and writes the newest', async () => {
  const { get, put, tagOf, path } = await open();
  copyFileSync(sample('edits-3'), `${path}.json`);
  expect(await get('/edits')).toEqual({
    ...EDITS,
    corrected: [{ start: 1.4, text: 'One', as: 'Won' }],
    chapters: [
      { start: 0, title: null },
      { start: 2.5, title: 'Two' },
    ],
  });
  copyFileSync(sample('edits-2'), `${path}.json`);
  expect(await get('/edits')).toEqual({ ...EDITS, struck: [{ start: 2, text: 'um' }] });
  copyFileSync(sample('edits-1'), `${path}.json`);
  expect(await get('/edits')).toEqual(EDITS);
  await put('/edits', EDITS, await tagOf('/edits'));
  expect(JSON.parse(readFileSync(`${path}.json`, 'utf8'))).toEqual({ version: 3, name: 'a.wav', ...EDITS });

  copyFileSync(sample('transcript-1'), `${path}.words.json`);
  const { name, transcript } = JSON.parse(readFileSync(sample('transcript-1'), 'utf8'));
  expect(await get('/transcript')).toEqual({ name, transcript });
});

test("refuses bad edits, and leaves a later version's alone", async () => {
  const { put, path } = await open();
  expect((await put('/edits', { keep: [{ start: 2, end: 1 }], cut: [] })).status).toBe(400);
  const later = JSON.stringify({ version: 4, ...NONE });
  writeFileSync(`${path}.json`, later);
  const response = await put('/edits', EDITS);
  expect([response.status, (await response.json()).error]).toEqual([409, expect.stringMatching(/Update hushcut/)]);
  expect(readFileSync(`${path}.json`, 'utf8')).toBe(later);
});

test.each([
  ['/edits', (at) => ({ keep: [{ start: at, end: 99 }], cut: [] }), (edits) => edits.keep[0].start],
  [
    '/transcript',
    (at) => ({ segments: [{ words: [{ word: 'So', start: at, end: at + 0.5 }] }] }),
    (named) => named.transcript.words[0].startSeconds,
  ],
])('of writes to %s that build on one revision, one succeeds, across two servers', async (route, make, numberOf) => {
  const both = await Promise.all([open(), open()]);
  for (const first of [0, 10]) {
    const tag = await both[0].tagOf(route);
    const responses = await Promise.all([0, 1, 2, 3].map((at) => both[at % 2].put(route, make(first + at), tag)));
    const winner = responses.findIndex(({ ok }) => ok);
    expect(responses.filter(({ status }) => status === 412)).toHaveLength(3);
    expect(numberOf(await both[1].get(route))).toBe(first + winner);
    expect(responses[winner].headers.get('etag')).toBe(await both[1].tagOf(route));
  }
  expect((await both[0].put(route, make(50))).status).toBe(412);
});

test("a flag's transcript replaces only an earlier flag's whose struck words it has", async () => {
  const start = (transcript) => open(file('a.wav'), { transcript });
  const first = await start(spoken('first.json', 'um', 'won'));
  await first.put('/edits', { ...NONE, struck: [{ start: 0, text: 'um' }] });
  const corrected = spoken('corrected.json', 'um', 'one');
  expect(await (await start(corrected)).get('/transcript')).toEqual(corrected);

  const other = spoken('other.json', 'so', 'one');
  const { get, put, tagOf, path } = await start(other);
  expect(await get('/transcript')).toEqual({ ...corrected, unusedName: 'other.json' });
  await put('/transcript/given', undefined, await tagOf('/transcript'));
  expect(await get('/transcript')).toEqual(other);

  copyFileSync(sample('transcript-1'), `${path}.words.json`);
  expect(await (await start(corrected)).get('/transcript')).toMatchObject({ name: 'speech.json' });
});

test.each([
  ['aligned', () => [mixOf(['a.wav', 'b.wav']), mixOf(['b.wav', 'a.wav'])]],
  ['offset', () => [mixOf(['a.wav', 'b.wav'], { 'b.wav': 2 }), mixOf(['b.wav', 'a.wav'], { 'a.wav': -2 }, false)]],
  ['filmed', () => [mixOf(['camera.mp4', 'a.wav', 'b.wav']), mixOf(['b.wav', 'camera.mp4', 'a.wav'])]],
])('edits follow %s files into another order', async (_, inputs) => {
  const [first, second] = inputs();
  await (await open(first)).put('/edits', EDITS);
  const { get, recording } = await open(second);
  expect([await get('/edits'), recording.otherEdits]).toEqual([EDITS, []]);
});

test.each([
  [
    'camera.mp4 b.wav --offset b.wav=2',
    () => [2, 3].map((seconds) => mixOf(['camera.mp4', 'b.wav'], { 'b.wav': seconds })),
  ],
  ['a.wav b.wav --mix', () => [false, true].map((align) => mixOf(['a.wav', 'b.wav'], {}, align))],
  [
    'a.wav b.wav --join',
    () => [{ join: ['a.wav', 'b.wav'].map((name) => file(name)) }, { join: [file('b.wav'), file('a.wav')] }],
  ],
])('the edits of %s are only offered to another arrangement', async (label, inputs) => {
  const [first, second] = inputs();
  await (await open(first)).put('/edits', EDITS);
  const { get, put, recording } = await open(second);
  expect([await get('/edits'), recording.otherEdits]).toEqual([NONE, [{ label, edits: EDITS }]]);
  await put('/edits', { ...NONE, cut: [{ start: 0, end: 1 }] });
  expect(await (await open(first)).get('/edits')).toEqual(EDITS);
});

test.each([
  ['camera.mp4', { isMix: true, align: true }, true],
  ['a.wav', { hasParts: true }, true],
  // The microphone may have begun first.
  ['a.wav', { isMix: true, align: true }, false],
])('an upload that is added to %s as %j takes its edits along, or is offered them', async (name, how, isSameClock) => {
  const { api, put, recording } = await open(file(name));
  await put('/edits', EDITS);
  const upload = await api('?name=b.wav', { method: 'POST', body: readFileSync(file('b.wav')) });
  const body = JSON.stringify({ ...how, files: [recording, upload], from: recording.id });
  const { id, path, otherEdits } = await api('/arranged', { method: 'POST', body });
  const expected = isSameClock ? [EDITS, []] : [NONE, [{ label: name, edits: EDITS }]];
  expect([path, await api(`/${id}/edits`), otherEdits]).toEqual([file(name), ...expected]);
});

test('edits that come along replace none that were made apart from them', async () => {
  const other = { ...NONE, cut: [{ start: 0, end: 1 }] };
  await (await open(file('camera.mp4'))).put('/edits', other);
  const { api, put, recording } = await open(mixOf(['camera.mp4', 'b.wav']));
  await put('/edits', EDITS);
  const body = JSON.stringify({ files: recording.layout.files.slice(0, 1), from: recording.id });
  const { id, otherEdits } = await api('/arranged', { method: 'POST', body });
  expect([await api(`/${id}/edits`), otherEdits]).toEqual([other, [{ label: 'camera.mp4 b.wav', edits: EDITS }]]);
});

test('aligned sound files keep the clock of the one that came first', async () => {
  await open(mixOf(['a.wav', 'b.wav']));
  expect((await open(mixOf(['b.wav', 'a.wav']))).recording).toMatchObject({
    name: 'b.wav',
    audioTracks: [{ label: 'a.wav' }, { label: 'b.wav' }],
    several: { mix: [{ input: file('a.wav') }, { input: file('b.wav') }] },
  });
});

test('opens what a release filed for several files, in either order', async () => {
  const names = ['a.wav', 'b.wav', 'camera.mp4'];
  const [a, b, camera] = await Promise.all(names.map(async (name) => (await open(file(name))).recording.fingerprint));
  const store = (name, ...identity) =>
    copyFileSync(sample(name), file(`edits/${createHash('sha256').update(identity.join()).digest('hex')}.json`));
  const opened = async (named) => (await open(named)).get('/edits');
  store('edits-1', 'join', b, a);
  store('edits-1', 'mix', camera, ...[a, camera].sort());
  store('edits-1', 'mix', a, ...[a, b].sort());
  expect(await opened({ join: [file('b.wav'), file('a.wav')] })).toEqual(EDITS);
  expect(await opened(mixOf(['a.wav', 'camera.mp4'], { 'camera.mp4': 1 }))).toEqual(EDITS);
  expect(await opened(mixOf(['b.wav', 'a.wav']))).toEqual(EDITS);

  // Each order had its own.
  store('edits-2', 'mix', b, ...[a, b].sort());
  expect(await opened(mixOf(['a.wav', 'b.wav']))).toEqual(EDITS);
  expect((await opened(mixOf(['b.wav', 'a.wav']))).struck).toHaveLength(1);
});

test('a server that is launched with no file asks for its key too', async () => {
  const server = await launch({ port: 0, pageFolder: file('page'), opensBrowser: false });
  servers.push(server);
  const { origin, search } = new URL(server.address);
  const statusOf = async (query) => (await fetch(`${origin}/api/recordings/none${query}`)).status;
  expect([await statusOf(''), await statusOf(search)]).toEqual([403, 404]);
});

test('a second server takes another port, unless it was told to take the one that is in use', async () => {
  const options = { pageFolder: file('page') };
  const [first, second] = [await startServer(options), await startServer(options)];
  servers.push(first, second);
  expect(second.url).not.toBe(first.url);
  const port = Number(new URL(second.url).port);
  await expect(startServer({ ...options, port })).rejects.toThrow(`port ${port} is in use`);
});
