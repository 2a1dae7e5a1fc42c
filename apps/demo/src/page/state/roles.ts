import { maxBy, sumBy } from 'es-toolkit';
import type { Layout, Recording } from '../../api.js';

/** What a further file is for. */
export type Role = 'another' | 'part' | 'microphone' | 'intro' | 'outro';

/** A microphone ran about as long as the recording: neither is longer by more than this factor. */
const MOST_LENGTH_RATIO = 1.5;
/** A video leads unless it is this many times shorter than a sound file, as a clip is. */
const VIDEO_WEIGHT = 10;

const isSameSeries = (a: Recording, b?: Recording): boolean =>
  a.name.replace(/\d+/g, '') === b?.name.replace(/\d+/g, '');

/** The series of the main file first, as parts are numbered. */
export function inOrder(files: readonly Recording[]): Recording[] {
  const heard = files.filter(({ audioTracks }) => audioTracks.length > 0);
  const main = maxBy(heard, ({ durationSeconds, width }) => durationSeconds * (width ? VIDEO_WEIGHT : 1));
  const rank = (file: Recording): number => (isSameSeries(file, main) ? 0 : 1);
  return files.toSorted((a, b) => rank(a) - rank(b) || a.name.localeCompare(b.name, 'en', { numeric: true }));
}

/** Absent where only the user can tell. A file that came together with the others is no other recording. */
export function roleOf(file: Recording, { files, hasParts }: Layout, cameTogether: boolean): Role | undefined {
  const end = /(?:^|[\W_])(intro|outro)\d*\.\w+$/.exec(file.name.toLowerCase())?.[1];
  if (end) return end as Role;
  const videos = files.filter(({ width }) => width);
  if (file.width) return cameTogether && isSameSeries(file, videos.at(-1)) ? 'part' : undefined;
  const clock = videos.length > 0 ? videos : files;
  const ratio = file.durationSeconds / sumBy(hasParts ? clock : clock.slice(0, 1), (each) => each.durationSeconds);
  const isNew = files.every(({ fingerprint }) => fingerprint !== file.fingerprint);
  // Numbered sound files are as often parts as microphones.
  const belongs = videos.length > 0 || (cameTogether && !isSameSeries(file, files.at(-1)));
  return isNew && belongs && Math.max(ratio, 1 / ratio) < MOST_LENGTH_RATIO ? 'microphone' : undefined;
}

export function withFile(layout: Layout, file: Recording, role: 'part' | 'microphone'): Layout {
  const files = [...layout.files, file];
  if (role === 'part') return { ...layout, files, hasParts: true };
  return { ...layout, files, isMix: true, align: layout.align || !layout.isMix };
}

export function withoutFile(layout: Layout, id: string): Layout {
  const others = layout.files.filter((file) => file.id !== id);
  // Offsets count from the first file.
  const files = layout.files[0]?.id === id ? others.map((file) => ({ ...file, offsetSeconds: undefined })) : others;
  if (files.length === 1) return { files };
  return layout.hasParts && files.every(({ width }) => width) ? { files, hasParts: true } : { ...layout, files };
}
