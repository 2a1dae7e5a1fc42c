import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, readFile, rename } from 'node:fs/promises';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { fileURLToPath } from 'node:url';
import { ffmpeg } from './ffmpeg.mjs';
import { PICTURES } from './pictures.mjs';
import { planSound, SAMPLE_RATE, synthesise } from './sound.mjs';
import { speak } from './speech.mjs';

export const CACHE = fileURLToPath(new URL('../.cache/bench', import.meta.url));

export async function cached(name, recipe, write) {
  // Named by all that shapes it, so that a change never meets a stale file.
  const hash = createHash('sha256').update(JSON.stringify(recipe));
  for (const source of ['sound.mjs', 'speech.mjs', 'pictures.mjs'])
    hash.update(await readFile(new URL(source, import.meta.url)));
  const path = join(CACHE, name.replace('#', hash.digest('hex').slice(0, 8)));
  if (!existsSync(path)) {
    console.error(`Generating ${path}`);
    await mkdir(CACHE, { recursive: true });
    const partial = `${path}.${process.pid}.part`;
    await write(partial);
    await rename(partial, path);
  }
  return path;
}

/** ffmpeg's inputs and output options for the picture. */
async function pictureArgs(spec, media) {
  const { picture = 'pattern', seconds, size, groupFrames, videoOptions } = spec;
  if (!size) return { inputs: [], options: [] };
  // `pictureFile` gives the path of a finished picture, which is copied, and repeated if it is too short.
  if (spec.pictureFile) {
    const path = await spec.pictureFile(media);
    const digest = createHash('sha256').update(await readFile(path));
    const options = ['-c:v', 'copy', '-t', seconds, '-metadata', `comment=${digest.digest('hex')}`];
    return { inputs: ['-stream_loop', -1, '-an', '-i', path], options };
  }
  // `loops` names a shorter recording whose picture is repeated, which is far quicker than encoding it all.
  if (spec.loops) {
    const looped = await loadFixture(spec.loops, media);
    const inputs = ['-stream_loop', Math.ceil(seconds / looped.seconds) - 1, '-an', '-i', looped.path];
    return { inputs, options: ['-c:v', 'copy', ...(spec.tag ? ['-tag:v', spec.tag] : [])] };
  }
  const { inputs, graph } = PICTURES[picture](spec, media);
  const groups = ['-g', groupFrames, '-keyint_min', groupFrames, '-sc_threshold', 0];
  return { inputs, options: ['-filter_complex', `${graph},trim=duration=${seconds}`, ...videoOptions, ...groups] };
}

/**
 * Generates the recording that `spec` describes, unless it is cached. Adds its `path` and `soundSpans` to the spec.
 * `{ from, args }` is another recording, converted with these output options, and `{ from, name, convert }` one that
 * `convert(input, output)` rewrites. Without a `size` it is sound alone.
 * With `usesMedia`, its camera and speech come from `givenMedia`, if there is any.
 */
export async function loadFixture(spec, givenMedia) {
  if (spec.from) {
    const source = await loadFixture(spec.from, givenMedia);
    if (spec.convert) {
      const write = (path) => spec.convert(source.path, path);
      return { ...source, path: await cached(`${spec.name}-#.${source.extension}`, source.path, write) };
    }
    const args = ['-v', 'error', '-i', source.path, ...spec.args];
    return {
      ...source,
      path: await cached(`converted-#.${spec.args.at(-1)}`, args, (path) => ffmpeg([...args, path])),
    };
  }
  const { name = spec.size, seconds, extension = 'mp4', audioOptions = ['-c:a', 'aac', '-aac_coder', 'fast'] } = spec;
  const media = spec.usesMedia ? givenMedia : undefined;
  const soundSpans = spec.soundSpans ?? planSound(spec);
  const { inputs, options } = await pictureArgs(spec, media);
  const args = [
    ...inputs,
    ...['-f', 's16le', '-ar', SAMPLE_RATE, '-ac', 2, '-i', 'pipe:0'],
    ...options,
    ...audioOptions,
    ...['-f', extension === 'm4a' ? 'ipod' : extension],
  ];
  const sound = () => (media ? speak(spec, soundSpans, media.speechPaths) : synthesise(spec, soundSpans));
  // The folders that the inputs lie in do not shape it.
  const recipe = [spec, options, audioOptions, media?.digest];
  const path = await cached(`${name}-${seconds}s-#.${extension}`, recipe, (partial) =>
    ffmpeg(['-v', 'error', ...args, partial], { input: Readable.from(sound(), { objectMode: false }) }),
  );
  return { ...spec, path, extension, soundSpans, hasRealSpeech: Boolean(media) };
}
