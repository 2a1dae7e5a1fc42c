export type TagList = readonly (readonly [name: string, value: string])[];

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

/** Tags and chapters in ffmpeg's own text format, which unlike an argument or NUT takes a value of any length. */
export function ffmetadata(tags: TagList, chapters: readonly Chapter[]): Uint8Array {
  const sections = chapters.flatMap(({ startMs, endMs, tags }) => [
    ...['[CHAPTER]', 'TIMEBASE=1/1000', `START=${startMs}`, `END=${endMs}`],
    ...lines(tags),
  ]);
  return Buffer.from(`${[';FFMETADATA1', ...lines(tags), ...sections].join('\n')}\n`);
}
