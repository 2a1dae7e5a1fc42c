import { without } from '@hushcut/timeline/internal';
import { NO_EDITS } from './edits.js';
import { type Plan, planCuts } from './plan.js';

/** Detection cannot be told what counts as a pause. So the hurried spans are taken out of its list, which is planned again. */
export const planHurried: typeof planCuts = (measurements, settings, edits, transcript): Plan => {
  const found = planCuts(measurements, settings, edits, transcript);
  const hurried = without(edits.hurry ?? [], edits.keep);
  if (hurried.length === 0) return found;
  const keep = without(
    found.cutList.keep.filter(({ speed = 1 }) => speed === 1),
    hurried,
  );
  // A cut from zero would also take what came before a mix's picture.
  const earliest = found.cutList.start ? 0.001 : 0;
  const cut = found.pauses.flatMap(({ start, end, speed }) =>
    speed === 0 && end > earliest ? { start: Math.max(earliest, start), end } : [],
  );
  // The list has its margins already.
  const listed = { ...settings, marginBeforeSeconds: 0, marginAfterSeconds: 0, cutList: { ...found.cutList, keep } };
  const { cutList, pauses, outputSeconds, cutCount } = planCuts(measurements, listed, { ...NO_EDITS, cut });
  return { ...found, cutList, pauses, outputSeconds, cutCount };
};
