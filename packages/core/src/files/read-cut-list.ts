import type { JobContext } from '@hushcut/ffmpeg/internal';
import { type CutList, parseCutList } from '@hushcut/timeline';
import { readDocument } from './read-document.js';

/**
 * Reads a cut list from a file of JSON, CSV or Audacity labels. An error names the file and the line. Warnings, such as
 * of a key that was ignored, go to `onMessage`.
 */
export function readCutList(path: string, { onMessage }: Pick<JobContext, 'onMessage'> = {}): Promise<CutList> {
  const onWarning = (text: string): void => onMessage?.({ level: 'warning', text: `${path}: ${text}` });
  return readDocument(path, (bytes) => parseCutList(bytes, { onWarning }));
}
