import fc from 'fast-check';
import { longTermRewriter } from '../../bench/long-term.mjs';
import { editH264, recordX264 } from './h264-cut.js';

const ROOM = 5;
/** Within the 16 values of x264's frame_num. */
const MAX_SHORT_TERM_AGE = 8;

/** A plan for `longTermRewriter` that uses every operation on long-term references, and lists of both kinds. */
export function randomMarking(seed) {
  const draws = fc.sample(fc.nat(9999), { seed, numRuns: 4000, unbiased: true });
  const below = (count) => draws.pop() % count;
  const pick = (choices) => choices[below(choices.length)];
  let held = [];
  let limit = 0;
  const ofKind = (isLong) => held.filter(({ index }) => (index !== undefined) === isLong);

  function nameEntries(count) {
    let last = count;
    const first = below(12) === 0 ? pick(held) : held.at(-1);
    const others = held.filter((other) => other !== first);
    // A second entry that is not named comes from the initial list.
    return [first, ...(others.length > 0 && below(2) ? [pick(others)] : [])].map(({ number, index }) => {
      if (index !== undefined) return [2, index];
      const step = number - last;
      last = number;
      return [step < 0 ? 0 : 1, Math.abs(step) - 1];
    });
  }

  function mark(count) {
    const marking = [];
    const current = { number: count };
    const forget = (picture) => {
      marking.push(picture.index === undefined ? [1, count - picture.number - 1] : [2, picture.index]);
      held = held.filter((other) => other !== picture);
    };
    const assign = (picture, index) => {
      held = held.filter((other) => other.index !== index);
      picture.index = index;
      return index;
    };
    for (const old of ofKind(false)) if (count - old.number > MAX_SHORT_TERM_AGE) forget(old);
    // x264's lists have up to two entries.
    if (held.length > 2 && below(8) === 0) forget(pick(held));
    const lower = 1 + below(ROOM - 1);
    const left = held.filter(({ index = -1 }) => index < lower);
    if (left.length > 1 && below(limit > 1 ? 10 : 2) === 0) {
      marking.push([4, lower]);
      held = left;
      limit = lower;
    }
    const converted = limit > 0 && held.length > 2 && below(5) === 0 && pick(ofKind(false));
    if (converted) marking.push([3, count - converted.number - 1, assign(converted, below(limit))]);
    const index = limit > 0 && held.length > 1 && below(3) === 0 ? below(limit) : undefined;
    const isKept = index !== undefined && index !== converted?.index;
    if (held.length === ROOM) {
      const [oldest] = ofKind(false);
      if (marking.length === 0 && !isKept) held = held.filter((other) => other !== oldest);
      else forget(oldest);
    }
    if (isKept) marking.push([6, assign(current, index)]);
    held.push(current);
    return marking;
  }

  return (count) => {
    if (count > 0) return { list: nameEntries(count), marking: mark(count) };
    limit = below(2);
    held = [{ number: 0, index: limit ? 0 : undefined }];
    return { marking: limit ? [[6, 0]] : [] };
  };
}

/** Like `recordX264`, with the references that `plan` gives. */
export async function recordLongTerm(path, settings, spans, plan, options) {
  const plain = { bframes: 0, weightp: 0, 'dpb-size': ROOM, keyint: 'infinite', ...settings };
  const recording = await recordX264(`${path}.nut`, plain, spans, options);
  const rewrite = longTermRewriter(plan);
  await editH264(recording.path, path, (units) => units.map(rewrite));
  return { ...recording, path };
}
