import { type Box, boxesIn, findBox } from './boxes.js';
import { sampleTableOf } from './movie.js';

/** A box in a video track's sample entry. */
export type PictureBox = Pick<Box, 'type' | 'body'>;

/** What configures a decoder, and what ffmpeg writes anew or reports as side data. */
const CODING =
  /^((?!dv[cv])...C|esds|glbl|btrt|pasp|fiel|gama|chrm|ccst|sinf|uuid|free|hvcE|SmDm|CoLL|d263|SMI |A[A-Z]{3}|\W.*)$/s;

export const sampleEntryOf = (track: Box | undefined): Box | undefined =>
  boxesIn(findBox(sampleTableOf(track), 'stsd'))[0];

/** The boxes of a video track's sample entry that are about what the picture shows, and not how it is coded. */
export function readPictureBoxes(track: Box | undefined): PictureBox[] {
  const boxes = boxesIn(sampleEntryOf(track));
  // Only the first layer is written, so what describes the two views of a spatial video would be untrue.
  const isLayered = boxes.some(({ type }) => type === 'lhvC');
  return boxes
    .map(({ type, body }) => ({ type, body: Buffer.from(body) }))
    .filter(({ type, body }) => (type === 'colr' ? !body.toString('latin1').startsWith('ncl') : !CODING.test(type)))
    .filter(({ type }) => !(isLayered && type === 'vexu'));
}
