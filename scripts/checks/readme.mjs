import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { makeInputs } from './commands.mjs';

/** The code of each `js` block, and the line where it opens. */
export function findCodeBlocks(markdown) {
  return [...markdown.matchAll(/^ *```(?:js|javascript|mjs)\b.*\n([\s\S]*?)^ *```/gm)].map((match) => ({
    code: match[1],
    line: markdown.slice(0, match.index).split('\n').length,
  }));
}

/**
 * Runs a block as an ES module in a folder of its own, with the recordings and lists that it names as inputs.
 * Its stdin is empty, unless it opens with a comment such as `// ffmpeg -i talk.mp4 -f nut - | node example.mjs`.
 */
export async function runCodeBlock(code, { folder, run }) {
  const inputs = [...code.matchAll(/(?:input: |readCutList\()'([^']+)'/g)].map(([, name]) => name);
  await makeInputs(inputs, { folder, run });
  await writeFile(join(folder, 'example.mjs'), code);
  const feed = /^\/\/ ffmpeg (.+?) \| node /.exec(code)?.[1].split(' ');
  const input = feed ? (await run('ffmpeg', feed, { encoding: 'buffer', stripFinalNewline: false })).stdout : '';
  await run(process.execPath, ['example.mjs'], { input, stdout: 'ignore' });
}
