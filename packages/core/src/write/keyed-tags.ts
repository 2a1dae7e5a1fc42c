import { type EncoderArgs, passedValue } from '../job/formats/encoder-args.js';
import { box, numbers } from '../media/mp4-boxes.js';
import type { TagList } from './extras/matroska-file.js';

const UTF8_TYPE = 1;

/**
 * QuickTime's metadata box, where phones put their tags: a list of names, and a list of values that refer to them by
 * number. ffmpeg can write such tags only in place of the ordinary ones and the cover.
 */
export function metaBox(tags: TagList): Buffer {
  const names = tags.map(([name]) => box('mdta', Buffer.from(name)));
  const values = tags.map(([, value], index) => box(index + 1, box('data', numbers(UTF8_TYPE, 0), Buffer.from(value))));
  const handler = box('hdlr', numbers(0, 0), Buffer.from('mdta'), Buffer.alloc(14));
  return box('meta', handler, box('keys', numbers(0, tags.length), ...names), box('ilst', ...values));
}

/** A user's options replace or remove these tags as they do all others. */
export function keptTags(tags: TagList, encoderArgs: EncoderArgs): TagList {
  const { passed } = encoderArgs;
  const isLeftToFfmpeg = passedValue(encoderArgs, 'movflags')?.includes('use_metadata_tags');
  if (isLeftToFfmpeg || passedValue(encoderArgs, 'map_metadata') === '-1') return [];
  const given = passed.filter((_, index) => /^-metadata(:g)?$/.test(passed[index - 1] ?? ''));
  return tags.flatMap(([name, value]): TagList => {
    const own = given.findLast((pair) => pair.toLowerCase().startsWith(`${name.toLowerCase()}=`));
    const kept = own?.slice(name.length + 1) ?? value;
    return kept ? [[name, kept]] : [];
  });
}
