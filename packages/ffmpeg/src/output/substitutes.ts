import { refuse } from '@hushcut/error';
import type { Dialect } from '../process/dialect.js';
import type { Container } from './containers.js';

/** For each default encoder that a build of ffmpeg may lack: others, best first, and the muxers that take them. */
const SUBSTITUTES: Readonly<Record<string, Readonly<Record<string, RegExp>>>> = {
  libvorbis: { libopus: /ogg/, flac: /ogg/ },
  libopus: { libvorbis: /ogg|webm/, aac: /matroska/, opus: /opus|ogg|webm/ },
  libmp3lame: { libshine: /mp3/, mp3_mf: /mp3/ },
  libx264: { libopenh264: /./, mpeg4: /mp4|mov|matroska|mpegts|avi/ },
  libx265: { libx264: /./ },
  'libvpx-vp9': { libvpx: /webm/, libsvtav1: /webm/, 'libaom-av1': /webm/ },
};

/** The default encoder `wanted` if this ffmpeg has it, or else one that replaces it. */
export function availableEncoder(wanted: string, { format }: Container, { encoders }: Dialect): string {
  const substitutes = SUBSTITUTES[wanted];
  if (!substitutes || encoders.has(wanted)) return wanted;
  const substitute = Object.entries(substitutes).find(([name, takes]) => encoders.has(name) && takes.test(format));
  if (substitute) return substitute[0];
  refuse(`this ffmpeg lacks the encoder ${wanted}.\nInstall one that has it, or write another kind of file.`);
}
