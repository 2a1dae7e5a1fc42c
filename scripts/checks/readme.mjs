import { copyFile, mkdtemp, writeFile } from 'node:fs/promises';
import { join } from 'node:path';

/** The code of each `js` block, and the line where it opens. */
export function findCodeBlocks(markdown) {
  return [...markdown.matchAll(/^ *```(?:js|javascript|mjs)\b.*\n([\s\S]*?)^ *```/gm)].map((match) => ({
    code: match[1],
    line: markdown.slice(0, match.index).split('\n').length,
  }));
}

/**
 * Runs a block as an ES module beside its own copy of talk.mp4, so that no block depends on another.
 * Its stdin is empty, unless it opens with a comment such as `// ffmpeg -i talk.mp4 -f nut - | node example.mjs`.
 */
export async function runCodeBlock(code, { folder, run }) {
  const cwd = await mkdtemp(join(folder, 'readme-'));
  await copyFile(join(folder, 'talk.mp4'), join(cwd, 'talk.mp4'));
  await writeFile(join(cwd, 'example.mjs'), code);
  const feed = /^\/\/ ffmpeg (.+?) \| node /.exec(code)?.[1].split(' ');
  const input = feed ? (await run('ffmpeg', feed, { cwd, encoding: 'buffer', stripFinalNewline: false })).stdout : '';
  await run(process.execPath, ['example.mjs'], { cwd, input, stdout: 'ignore' });
}
