import { type Box, boxesIn } from './boxes.js';
import type { Movie } from './movie.js';

/** A box in a video track's sample entry. */
export interface PictureBox {
  readonly type: string;
  readonly body: Buffer;
}

/** How many bytes of fields come before the boxes in these. */
const STSD_BYTES = 8;
const SAMPLE_ENTRY_BYTES = 78;
/** What configures a decoder, and what ffmpeg writes anew or reports as side data. */
const CODING =
  /^((?!dv[cv])...C|esds|glbl|btrt|pasp|fiel|gama|chrm|ccst|sinf|uuid|free|hvcE|SmDm|CoLL|d263|SMI |A[A-Z]{3}|\W.*)$/s;

/** The boxes from a video track's own down to its first sample entry, and those in that entry. */
export function findSampleEntry(movie: Movie, trackIndex: number): { path: Box[]; boxes: Box[] } | undefined {
  const { path, tables } = movie.sampleTable(trackIndex);
  const stsd = tables.find(({ type }) => type === 'stsd');
  const entry = stsd && boxesIn(movie.bytes, stsd, STSD_BYTES)[0];
  return entry && { path: [...path, stsd, entry], boxes: boxesIn(movie.bytes, entry, SAMPLE_ENTRY_BYTES) };
}

/** The boxes of a video track's sample entry that are about what the picture shows, and not how it is coded. */
export function readPictureBoxes(movie: Movie, trackIndex: number): PictureBox[] {
  const boxes = findSampleEntry(movie, trackIndex)?.boxes ?? [];
  // Only the first layer is written, so what describes the two views of a spatial video would be untrue.
  const isLayered = boxes.some(({ type }) => type === 'lhvC');
  return boxes
    .map((box) => ({ type: box.type, body: Buffer.from(movie.content(box)) }))
    .filter(({ type, body }) => (type === 'colr' ? !body.toString('latin1').startsWith('ncl') : !CODING.test(type)))
    .filter(({ type }) => !(isLayered && type === 'vexu'));
}
