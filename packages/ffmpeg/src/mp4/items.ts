import { isUtf8 } from 'node:buffer';
import { idOf, nameOf, type StoredTag, type TagList } from '../tags/stored.js';
import { type Box, box, boxesIn, numbers } from './boxes.js';
import type { Movie } from './movie.js';

const UTF8_TYPE = 1;
const INTEGER_TYPE = 21;
const FREE_FORM = '----';

const textBox = (text: string): Buffer => box('data', numbers(UTF8_TYPE, 0), Buffer.from(text));

/** A type and a locale come before the value. */
function readValue(data: Buffer, isFreeForm: boolean): string[] {
  const value = data.subarray(8);
  if (data[3] === UTF8_TYPE || (isFreeForm && !data[3] && isUtf8(value))) return [value.toString()];
  return data[3] === INTEGER_TYPE && value.length > 0 ? [`${BigInt(`0x${value.toString('hex')}`)}`] : [];
}

/** The list of iTunes tags, with the boxes down to it. Where it has keys, ffmpeg reads all of it by itself. */
export function readItems(movie: Movie): { path: Box[]; items: StoredTag[] } {
  const path = movie.find(movie.root, 'udta', 'meta');
  const inMeta = path[1] ? boxesIn(movie.bytes, path[1], 4) : [];
  const list = inMeta.find(({ type }) => type === 'ilst');
  if (!list || inMeta.some(({ type }) => type === 'keys')) return { path: [], items: [] };
  const items = boxesIn(movie.bytes, list).map((item): StoredTag => {
    const parts = (wanted: string): Buffer[] =>
      boxesIn(movie.bytes, item).flatMap((part) => (part.type === wanted ? movie.content(part) : []));
    const values = parts('data').flatMap((data) => readValue(data, item.type === FREE_FORM));
    const name = parts('name')[0]?.toString('utf8', 4) ?? nameOf(item.type);
    const body = Buffer.from(movie.content(item));
    return { kind: 'itunes', id: item.type, name, body, values: values.length > 0 ? values : undefined };
  });
  return { path: [movie.root, ...path, list], items };
}

/** The boxes of the user data, less those that ffprobe gave as one of `known` values or that are read otherwise. */
export function readUserData(movie: Movie, known: readonly string[]): StoredTag[] {
  const parts = movie.find(movie.root, 'udta').flatMap((udta) => boxesIn(movie.bytes, udta));
  return parts.flatMap((part): StoredTag[] => {
    const body = Buffer.from(movie.content(part));
    const text = body.toString().replace(/\0$/, '');
    const isKnown = /meta|chpl|loci|hnti/.test(part.type) || known.some((value) => value && text.endsWith(value));
    return isKnown ? [] : [{ kind: 'udta', id: part.type, name: part.type, body }];
  });
}

export function textItem([name, value]: readonly [string, string]): StoredTag {
  const id = idOf(name, 'itunes');
  const label = [box('mean', numbers(0), Buffer.from('com.apple.iTunes')), box('name', numbers(0), Buffer.from(name))];
  return { kind: 'itunes', id: id ?? FREE_FORM, name, body: Buffer.concat([...(id ? [] : label), textBox(value)]) };
}

/**
 * QuickTime's metadata box, where phones put their tags: a list of names, and a list of values that refer to them by
 * number. ffmpeg can write such tags only in place of the ordinary ones and the cover.
 */
export function keyedTagsBox(tags: TagList): Buffer {
  const names = tags.map(([name]) => box('mdta', Buffer.from(name)));
  const values = tags.map(([, value], index) => box(index + 1, textBox(value)));
  const handler = box('hdlr', numbers(0, 0), Buffer.from('mdta'), Buffer.alloc(14));
  return box('meta', handler, box('keys', numbers(0, tags.length), ...names), box('ilst', ...values));
}
