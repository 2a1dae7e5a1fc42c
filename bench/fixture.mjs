import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, readFile, rename } from 'node:fs/promises';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { fileURLToPath } from 'node:url';
import { ffmpeg } from './ffmpeg.mjs';
import { planSound, SAMPLE_RATE, synthesise } from './sound.mjs';

export const CACHE = fileURLToPath(new URL('../.cache/bench', import.meta.url));

async function cached(name, recipe, write) {
  // Named by all that shapes it, so that a change never meets a stale file.
  const hash = createHash('sha256')
    .update(JSON.stringify(recipe))
    .update(await readFile(new URL('sound.mjs', import.meta.url)));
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

/**
 * Generates the recording that `spec` describes, unless it is cached. Adds its `path` and `soundSpans` to the spec.
 * `{ from, args }` is another recording, converted with these output options.
 */
export async function loadFixture(spec) {
  if (spec.from) {
    const source = await loadFixture(spec.from);
    const args = ['-v', 'error', '-i', source.path, ...spec.args];
    return {
      ...source,
      path: await cached(`converted-#.${spec.args.at(-1)}`, args, (path) => ffmpeg([...args, path])),
    };
  }
  const { seconds, size, frameRate, groupFrames, videoOptions } = spec;
  const soundSpans = spec.soundSpans ?? planSound(spec);
  // `loops` names a shorter recording whose picture is repeated, which is far quicker than encoding it all.
  const looped = spec.loops && (await loadFixture(spec.loops));
  const picture = looped
    ? ['-stream_loop', Math.ceil(seconds / looped.seconds) - 1, '-an', '-i', looped.path]
    : ['-f', 'lavfi', '-i', `testsrc2=size=${size}:rate=${frameRate}:duration=${seconds}`];
  const args = [
    ...picture,
    ...['-f', 's16le', '-ar', SAMPLE_RATE, '-ac', 2, '-i', 'pipe:0'],
    ...(looped
      ? ['-c:v', 'copy', '-aac_coder', 'fast']
      : [...videoOptions, '-g', groupFrames, '-keyint_min', groupFrames, '-sc_threshold', 0]),
    ...['-c:a', 'aac', '-f', 'mp4'],
  ];
  const path = await cached(`${size}-${seconds}s-#.mp4`, [spec, args], (partial) =>
    ffmpeg(['-v', 'error', ...args, partial], {
      input: Readable.from(synthesise(spec, soundSpans), { objectMode: false }),
    }),
  );
  return { ...spec, path, soundSpans };
}
