import type { Readable } from 'node:stream';

const MAX_LINE_LENGTH = 8192;

/** Calls `onLine` for each line as it comes. ffmpeg ends its status lines with a bare `\r`. */
export function readLines(stream: Readable, onLine: (line: string) => void): void {
  let rest = '';
  const emit = (line: string): void => {
    if (line.trim()) onLine(line.slice(0, MAX_LINE_LENGTH).trimEnd());
  };
  stream.setEncoding('utf8');
  stream.on('data', (text: string) => {
    const lines = (rest + text).split(/[\r\n]/);
    rest = (lines.pop() ?? '').slice(0, MAX_LINE_LENGTH);
    lines.forEach(emit);
  });
  stream.on('end', () => emit(rest));
}
