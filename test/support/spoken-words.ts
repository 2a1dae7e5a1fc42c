import { fileURLToPath } from 'node:url';
import { ffmpeg } from './ffmpeg.js';

export const TALK_PATH = fileURLToPath(new URL('../../examples/talk.mp4', import.meta.url));

/** The first seconds of the example talk, in mono: sentences by espeak-ng with silence between them. */
export async function spokenWords(sampleRate, seconds = 7) {
  const { stdout } = await ffmpeg(['-i', TALK_PATH, '-t', seconds, '-ac', 1, '-ar', sampleRate, '-f', 'f32le', '-']);
  return new Float32Array(new Uint8Array(stdout).buffer);
}
