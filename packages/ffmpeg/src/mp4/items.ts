import { isUtf8 } from 'node:buffer';
import { idOf, nameOf, type StoredTag, type TagList } from '../tags/stored.js';
import { type Box, box, boxesIn, findBox, numbers } from './boxes.js';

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

/** The list of iTunes tags. Where it has keys, ffmpeg reads all of it by itself. */
export const itemListOf = (movie: Box): Box | undefined =>
  findBox(movie, 'udta', 'meta', 'keys') ? undefined : findBox(movie, 'udta', 'meta', 'ilst');

export function readItems(movie: Box): StoredTag[] {
  return boxesIn(itemListOf(movie)).map((item) => {
    const values = boxesIn(item, 'data').flatMap(({ body }) => readValue(body, item.type === FREE_FORM));
    const name = findBox(item, 'name')?.body.toString('utf8', 4) ?? nameOf(item.type);
    const body = Buffer.from(item.body);
    return { kind: 'itunes', id: item.type, name, body, values: values.length > 0 ? values : undefined };
  });
}

/** The boxes of the user data, less those that ffprobe gave as one of `known` values or that are read otherwise. */
export function readUserData(movie: Box, known: readonly string[]): StoredTag[] {
  return boxesIn(findBox(movie, 'udta')).flatMap(({ type, body }): StoredTag[] => {
    const text = body.toString().replace(/\0$/, '');
    const isKnown = /meta|chpl|loci|hnti/.test(type) || known.some((value) => value && text.endsWith(value));
    return isKnown ? [] : [{ kind: 'udta', id: type, name: type, body: Buffer.from(body) }];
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
