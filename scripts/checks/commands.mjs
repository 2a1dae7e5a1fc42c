// Runs the `hushcut` commands that the docs show, as they stand there.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { mkdir, readdir, stat, writeFile } from 'node:fs/promises';
import { extname, join } from 'node:path';
import { split } from 'shlex';
import { ROOT } from '../workspaces.mjs';
import { playedSeconds } from './media.mjs';

const TALK = join(ROOT, 'examples/talk.mp4');
const MEDIA = /\.(mp4|mov|mkv|webm|wav|mp3|m4a|flac)$/;
const OUTPUT_FLAGS = ['-o', '--output', '--out-dir', '--captions', '--chapters-out', '--plot'];
/** Stands in for a player at the end of a pipe. */
const PLAYER = ['ffmpeg', '-xerror', '-i', '-', '-f', 'null', '-'];
/** Without -o, the command names its output only if stdout is a terminal, which Node cannot open. */
const AT_A_TERMINAL = ['--import', 'data:text/javascript,process.stdout.isTTY=true'];

const TRANSCRIPT = JSON.stringify({ segments: [{ words: [{ word: 'Welcome.', start: 1, end: 1.5 }] }] });
/** The documents that a command may name, by the flag before them or else by their extension. */
const DOCUMENTS = {
  '--transcript': TRANSCRIPT,
  '--chapters': '0:00 Welcome\n0:05 More\n',
  '--settings': '{ "version": 1, "minSilenceSeconds": 0.6 }',
  '.json': '{ "version": 1, "keep": [{ "start": 1, "end": 3 }] }',
  '.csv': 'start,end\n1,3\n',
  '.srt': '1\n00:00:01,000 --> 00:00:02,000\nWelcome.\n',
  '.txt': 'Welcome.',
};

/** Each line of a `sh` block that runs `hushcut`: its text, its number, and the words of each program in its pipe. */
export function findCommands(markdown) {
  return [...markdown.matchAll(/^ *```sh\n[\s\S]*?^ *```/gm)].flatMap((block) => {
    const firstLine = markdown.slice(0, block.index).split('\n').length;
    return block[0].split('\n').flatMap((written, index) => {
      const text = written.replace(/\s+#.*/, '').trim();
      if (!/(^|\| )hushcut\b/.test(text)) return [];
      return [{ text, line: firstLine + index, programs: text.split(' | ').map((program) => split(program)) }];
    });
  });
}

/** The picture of talk.mp4 is never still, so --motion would find nothing to cut in it. */
function recordingArgs(name, words) {
  if (/^--(in|ou)tro$/.test(words[words.indexOf(name) - 1])) return ['-t', '1'];
  if (words.includes('--motion')) return ['-vf', 'drawbox=t=fill'];
  return name.endsWith('.mp4') ? ['-c', 'copy'] : [];
}

/** Makes the files that a command reads from talk.mp4, which so stands for every recording. */
export async function makeInputs(words, { folder, run }) {
  for (const [index, word] of words.entries()) {
    const [before, path] = [words[index - 1], join(folder, word)];
    if (words[1] === 'transcribe' && before === '--text') continue;
    if (OUTPUT_FLAGS.includes(before) || word.includes('=') || existsSync(path)) continue;
    const document = DOCUMENTS[before] ?? DOCUMENTS[extname(word)];
    if (document) await writeFile(path, document);
    else if (MEDIA.test(word)) await run('ffmpeg', ['-i', TALK, ...recordingArgs(word, words), word]);
    else if (before === 'batch') {
      await mkdir(path);
      await makeInputs([`${word}/talk.mp4`, '--transcript', `${word}/talk.json`], { folder, run });
    }
  }
}

async function checkOutput(path, partCount) {
  const stats = await stat(path);
  if (stats.isDirectory()) {
    const names = await readdir(path);
    assert.ok(names.length > 0, `${path} is empty`);
    for (const name of names) await checkOutput(join(path, name), partCount);
    return;
  }
  assert.ok(stats.size > 0, `${path} is empty`);
  if (!MEDIA.test(path)) return;
  const [seconds, wholeSeconds] = await Promise.all([path, TALK].map(playedSeconds));
  assert.ok(seconds > 1 && seconds < partCount * wholeSeconds - 1, `${path} lasts ${seconds} s, so it was not cut`);
}

/** For a command that needs a server of the reader's. */
async function checkFlagsExist([, command, ...words], { bin, run }) {
  const listed = (await run(bin, [command, '--help'])).stdout.split(/[\s,]+/);
  const unknown = words.filter((word) => /^--?[a-z]/.test(word) && !listed.includes(word));
  assert.deepEqual(unknown, [], `hushcut ${command} does not have ${unknown.join(' or ')}`);
}

/** Starts `hushcut ui`, and hands `use` the address that it prints. */
export async function withUi(args, { folder, bin, run }, use) {
  const env = { XDG_DATA_HOME: join(folder, 'data'), XDG_CACHE_HOME: join(folder, 'cache') };
  const server = run(bin, ['ui', '--no-open', '--port', '0', ...args], { env, reject: false });
  try {
    const [printed] = await Promise.race([once(server.stdout, 'data'), server.then(({ stderr }) => [stderr])]);
    const [address] = /http:\/\/(localhost|127\.0\.0\.1)\S+/.exec(printed) ?? [];
    assert.ok(address, `hushcut ui printed no address: ${printed}`);
    await use(address);
  } finally {
    server.kill();
    await server;
  }
}

/** Resolves with the last program's result, if all succeed. */
function runPipe(programs, { bin, run }) {
  const hushcut = [process.execPath, ...(programs.length === 1 ? AT_A_TERMINAL : []), bin];
  let pipe;
  for (const [name, ...args] of programs) {
    // Raw video between two programs is too much to keep.
    const options = { buffer: { stdout: name === programs.at(-1)[0] } };
    const [file, ...rest] = name === 'mpv' ? PLAYER : [...(name === 'hushcut' ? hushcut : [name]), ...args];
    pipe = pipe ? pipe.pipe(run(file, rest, options)) : run(file, rest, { ...options, stdin: 'ignore' });
  }
  return pipe;
}

/** It must succeed in a folder of its own, and write what it names or else print something. */
export async function runCommand(programs, place) {
  const words = programs.find(([program]) => program === 'hushcut');
  if (words.includes('--redis')) return checkFlagsExist(words, place);
  await makeInputs(words, place);
  if (words[1] === 'ui') return withUi(words.slice(2), place, async (address) => assert.ok((await fetch(address)).ok));

  const before = await readdir(place.folder);
  const { stdout, stderr } = await runPipe(programs, place);
  // In a batch, --captions takes an extension.
  const named = words.filter((word, index) => OUTPUT_FLAGS.includes(words[index - 1]) && !/^[.-]\w*$/.test(word));
  const written = (await readdir(place.folder)).filter((name) => !before.includes(name));
  assert.ok(stdout || written.length > 0 || (programs.length > 1 && stderr), 'It gave nothing.');
  const partCount = Math.max(1, words.filter((word) => MEDIA.test(word) && before.includes(word)).length);
  // A file that ffmpeg writes before hushcut sees it is not cut.
  const outputs = words === programs[0] ? new Set([...named, ...written]) : named;
  for (const name of outputs) await checkOutput(join(place.folder, name), partCount);
}
