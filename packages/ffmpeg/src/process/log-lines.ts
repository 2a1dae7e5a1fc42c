import type { Readable } from 'node:stream';
import { LineSplitter } from '@hushcut/progress/internal';

const MAX_LINE_LENGTH = 8192;

/** Calls `onLine` for each line as it comes. ffmpeg ends its status lines with a bare `\r`. */
export function readLines(stream: Readable, onLine: (line: string) => void): void {
  const splitter = new LineSplitter(MAX_LINE_LENGTH);
  const emit = (lines: readonly string[]): void => {
    for (const line of lines) if (line.trim()) onLine(line.trimEnd());
  };
  stream.setEncoding('utf8');
  stream.on('data', (text: string) => emit(splitter.split(text)));
  stream.on('end', () => emit(splitter.finish()));
}
