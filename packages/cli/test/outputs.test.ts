import {
  copyFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { open } from 'node:fs/promises';
import { checkRemoveOptions, removeSilence } from '@hushcut/core';
import { execa } from 'execa';
import { beforeAll, describe, expect, test } from 'vitest';
import { hushcut } from '../../../test/support/cli.js';
import { ffmpeg, scratchFolder } from '../../../test/support/ffmpeg.js';

const path = scratchFolder();
const run = (line) => hushcut(line.split(' '), { cwd: path() });
const read = (name) => readFileSync(path(name), 'utf8');
const CUES = '1\n00:00:00,000 --> 00:00:02,000\nOne.\n\n2\n00:00:03,000 --> 00:00:05,000\nTwo.\n';

beforeAll(async () => {
  const tone = ['-f', 'lavfi', '-i', "aevalsrc='0.2*sin(2500*t)*lt(mod(t,3),2)':s=16000:d=9"];
  await ffmpeg([...tone, path('talk.wav')]);
  writeFileSync(path('talk.srt'), CUES);
});

describe('a recording and its sidecars', () => {
  test('stay as they were if one of them fails', async () => {
    mkdirSync(path('both'));
    const [output, first] = [path('both/short.wav'), path('both/short.srt')];
    for (const name of [output, first]) writeFileSync(name, 'earlier');
    const sidecars = [
      { path: first, content: () => 'new' },
      { path: path('both/short.txt'), content: () => Promise.reject(new Error('no room')) },
    ];
    await expect(removeSilence({ input: path('talk.wav'), output, sidecars, overwrite: true })).rejects.toThrow(
      'no room',
    );
    expect(readdirSync(path('both')).map((name) => read(`both/${name}`))).toEqual(['earlier', 'earlier']);
  });

  test("take no name if the recording's is taken meanwhile", async () => {
    const output = path('raced.wav');
    const content = () => {
      writeFileSync(output, 'theirs');
      return 'new';
    };
    const job = removeSilence({ input: path('talk.wav'), output, sidecars: [{ path: path('raced.srt'), content }] });
    await expect(job).rejects.toMatchObject({ code: 'OUTPUT_EXISTS' });
    expect([read('raced.wav'), existsSync(path('raced.srt'))]).toEqual(['theirs', false]);
  });

  test('are both renewed from a damaged input', async () => {
    copyFileSync(path('talk.wav'), path('broken.wav'));
    truncateSync(path('broken.wav'), 180_000);
    for (const name of ['kept.wav', 'kept.srt']) writeFileSync(path(name), 'earlier');
    const { exitCode } = await run('broken.wav --transcript talk.srt --captions kept.srt -o kept.wav -y');
    expect([exitCode, read('kept.wav').slice(0, 4)]).toEqual([1, 'RIFF']);
    expect(read('kept.srt')).toMatch(/00:00:02,2\d\d --> .*\nTwo\./);
  });

  test('are refused where a link makes them one file', async () => {
    writeFileSync(path('linked.wav'), 'earlier');
    symlinkSync('linked.wav', path('linked.srt'));
    const { exitCode, stderr } = await run('talk.wav --transcript talk.srt --captions linked.srt -o linked.wav -y');
    expect([exitCode, stderr, read('linked.wav')]).toEqual([2, expect.stringContaining('two outputs'), 'earlier']);
  });

  test('in a batch, share no captions, and do not pass for done without them', async () => {
    await ffmpeg(['-i', path('talk.wav'), path('talk.flac')]);
    const shared = await run('batch talk.wav talk.flac --captions .srt --out-dir out');
    expect([shared.exitCode, shared.stderr]).toEqual([2, expect.stringMatching(/share the output .*talk\.srt/)]);
    expect((await run('batch talk.wav --out-dir out')).exitCode).toBe(0);
    const lacking = await run('batch talk.wav --captions .srt --out-dir out');
    expect([lacking.exitCode, lacking.stderr]).toEqual([1, expect.stringMatching(/but not talk\.srt[\s\S]*-y/)]);
    expect((await run('batch talk.wav --captions .srt --out-dir out -y')).exitCode).toBe(0);
    expect(await run('batch talk.wav --captions .srt --out-dir out --json')).toMatchObject({
      exitCode: 0,
      stdout: expect.stringContaining('skipped'),
    });
  });
});

test.each(['mp3', 'ogg', 'ts'])('a .%s that shrinks between two reads is damaged', async (extension) => {
  const input = path(`shrinking.${extension}`);
  await ffmpeg(['-i', path('talk.wav'), ...(extension === 'mp3' ? ['-write_xing', '0'] : []), input]);
  const onMessage = ({ text }) => {
    if (text.includes('route')) truncateSync(input, 188 * Math.floor(readFileSync(input).length / 376));
  };
  const job = removeSilence({ input, output: path(`${extension}.wav`), thresholdDb: 'auto', onMessage });
  await expect(job).rejects.toMatchObject({
    code: 'INPUT_DAMAGED',
    message: expect.stringContaining('became shorter'),
  });
});

test.each([
  '-af atempo=1.25',
  '-af volume=2,rubberband=pitch=1:tempo=2',
  '-filter:a rubberband=2',
  '-vf [in]scale=64:-2[a];[a]setpts@slow=2*PTS',
  '-af atrim=5',
  '-bsf:v setts=ts=TS*2',
  '-output_ts_offset 5',
  '-copyts',
])('%s is refused, as it changes time', (line) => {
  expect(() => checkRemoveOptions({ encoderArgs: line.split(' ') })).toThrow(/changes time[\s\S]*--cut/);
});

test.each(["-vf drawtext=text='a,trim'", '-af rubberband=pitch=1.1', '-vf fps=15,selectivecolor'])(
  '%s is allowed',
  (line) => expect(() => checkRemoveOptions({ encoderArgs: line.split(' ') })).not.toThrow(),
);

test.each(['talk.wav --transcript', 'talk.wav --cuts', 'talk.wav --settings', '-i'])(
  'Ctrl-C stops %s while it waits on a named pipe',
  async (words) => {
    const pipe = path(`pipe${words.length}.json`);
    await execa('mkfifo', [pipe]);
    const job = hushcut([...words.split(' '), pipe, '-o', 'waited.wav'], { cwd: path() });
    const writer = await open(pipe, 'w');
    process.kill(job.pid, 'SIGINT');
    const { stderr, exitCode, signal } = await job;
    await writer.close();
    expect(stderr).toContain('stopped by SIGINT');
    expect(exitCode === 130 || signal === 'SIGINT').toBe(true);
  },
  20_000,
);

describe('the message', () => {
  test('gives no advice where all was to be kept', async () => {
    const { stderr, exitCode } = await run('talk.wav --keep 0- --ignore-no-silence -o whole.wav');
    expect([exitCode, stderr]).toEqual([0, expect.stringMatching(/^0 cuts: .*Wrote whole.wav$/m)]);
    expect(stderr).not.toContain('Try');
  });

  test('calls text that is named .mp4 no media', async () => {
    writeFileSync(path('text.mp4'), CUES.replaceAll(/\d/g, 'x'));
    expect((await run('text.mp4 -o text.wav')).stderr).toContain('is not audio or video');
  });

  test('of --split claims no saving', async () => {
    const { stderr } = await run('detect talk.wav --split -o split.otio');
    expect(stderr).toMatch(/^3 pauses marked in \S+( s)?\. Wrote split.otio$/m);
  });
});
