import type { Tags } from '@hushcut/ffmpeg';
import { isCover, isLasting, lastingTags, retimeFrame, type StoredTag } from '@hushcut/ffmpeg/internal';
import type { Recording } from '../../job/tracks.js';

/** What every track has, or what is carried in another way. */
const ROUTINE_TRACK_TAGS = /^(handler_name|name|creation_time|stereo_mode)$/i;
/** What differs between the parts of any recorder: when, where and by what each was written, and its number. */
const OF_ONE_FILE = /date|time|location|uu?id|umid|identifier|reference|encode|history|^tag track$/;

export const ownTags = (tags: Tags, changesLevel?: boolean): [string, string][] =>
  lastingTags(tags, changesLevel).filter(([name, value]) => !ROUTINE_TRACK_TAGS.test(name) && value !== 'und');

/** Ogg has only its tracks' tags. */
const fileTags = ({ probe: { format }, tracks }: Recording): Tags =>
  format.name === 'ogg' ? { ...tracks.listened[0]?.tags, ...format.tags } : format.tags;

const keyOf = (name: string): string => `tag ${name.toLowerCase()}`;

/** All that a file has, by its name in a warning. The value is empty where those of two files are not compared. */
function inventory(file: Recording): Map<string, string> {
  const { stored, streams, chapters } = file.probe;
  const found = new Map<string, string>();
  for (const { kind, id, name, body } of stored.filter((tag) => !tag.values && isLasting(tag.name, true)))
    found.set(keyOf(name), /id3|itunes/.test(kind) && id !== 'CTOC' ? body.toString('latin1') : '');
  for (const [name, value] of ownTags(fileTags(file), true)) found.set(keyOf(name), value);
  if (streams.some(isCover)) found.set('cover', '');
  if (streams.some(({ type }) => type === 'attachment')) found.set('attached files', '');
  return chapters.length > 0 ? found.set('chapters', '') : found;
}

export interface Holdings {
  readonly tags: Tags;
  readonly stored: readonly StoredTag[];
  /** The file whose covers are kept. */
  readonly covered: Recording;
  readonly warnings: readonly string[];
}

/** A join has each tag, and the covers, of the first part that has them. A mix has only those of its main file. */
export function holdingsOf(recording: Recording): Holdings {
  const { main = recording, voices = [] } = recording.gathering ?? {};
  const later = main.parts?.slice(1) ?? [];
  const [tags, stored, kept] = [{ ...fileTags(main) }, [...main.probe.stored], inventory(main)];
  const filesByLoss = new Map<string, string[]>();
  let covered = recording;
  for (const file of new Set([...later, ...voices.map((voice) => voice.recording)])) {
    const place = later.find((part) => part === file)?.place;
    const own = [...inventory(file)];
    const taken = new Map(own.filter(([key]) => place && !kept.has(key) && key !== 'attached files'));
    for (const [key, value] of taken) kept.set(key, value);
    for (const [name, value] of Object.entries(fileTags(file))) if (taken.has(keyOf(name))) tags[name] = value;
    for (const tag of file.probe.stored.filter(({ name }) => taken.has(keyOf(name))))
      stored.push(retimeFrame(tag, (ms) => ms + 1000 * (place?.offsetSeconds ?? 0)));
    if (taken.has('cover')) covered = file;
    const lost = own.filter(([key, value]) => !kept.has(key) || (kept.get(key) !== value && !OF_ONE_FILE.test(key)));
    const loss = lost.map(([key]) => key).join(', ');
    if (loss) filesByLoss.set(loss, [...(filesByLoss.get(loss) ?? []), file.source.name]);
  }
  const warnings = Array.from(filesByLoss, ([loss, [name, ...more]]) => {
    const files = more.length > 0 ? `${name} and ${more.length} more` : name;
    return `left out the ${loss} of ${files}: only one file's are kept.`;
  });
  return { tags, stored, covered, warnings };
}
