import type { TagList } from './matroska-file.js';

export interface Chapter {
  readonly startMs: number;
  readonly endMs: number;
  readonly tags: TagList;
}

function escaped(text: string): string {
  // ffmpeg takes any line break after a backslash as escaped, even if that backslash is itself escaped.
  return text.replace(/\\$/, '\\ ').replace(/[=;#[\\\r\n]/g, '\\$&');
}

const lines = (tags: TagList): string[] => tags.map(([name, value]) => `${escaped(name)}=${escaped(value)}`);

/** Chapters in ffmpeg's own text format. */
export function ffmetadata(chapters: readonly Chapter[]): Uint8Array {
  const sections = chapters.flatMap(({ startMs, endMs, tags }) => [
    ...['[CHAPTER]', 'TIMEBASE=1/1000', `START=${startMs}`, `END=${endMs}`],
    ...lines(tags),
  ]);
  return Buffer.from(`${[';FFMETADATA1', ...sections].join('\n')}\n`);
}
