import { type CutList, parseCutList } from '@hushcut/timeline';
import { readDocument } from './read-document.js';

/** Reads a cut list from a file of JSON, CSV or Audacity labels. An error names the file and the line. */
export function readCutList(path: string): Promise<CutList> {
  return readDocument(path, parseCutList);
}
