import { createHash } from 'node:crypto';
import { readdir, readFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';

/** The real camera and speech in `folder`. `digest` stands for their content in a fixture's name. */
export async function openMedia(folder) {
  try {
    const voices = (await readdir(join(folder, 'voices'))).sort().map((name) => join('voices', name));
    const names = ['webcam.mp4', 'speech.mp4', ...voices];
    const [cameraPath, ...speechPaths] = names.map((name) => resolve(folder, name));
    const hash = createHash('sha256');
    for (const path of [cameraPath, ...speechPaths]) hash.update(await readFile(path));
    return { names, cameraPath, speechPaths, digest: hash.digest('hex') };
  } catch (error) {
    throw new Error(`--media takes a folder with webcam.mp4, speech.mp4 and voices/: ${error.message}`);
  }
}

export function describeMedia(media) {
  return media
    ? `The everyday workloads use real camera and speech: ${media.names.join(', ')} (SHA-256 ${media.digest.slice(0, 8)}).`
    : 'Camera and speech are generated. Give `--media DIR` for real ones.';
}
