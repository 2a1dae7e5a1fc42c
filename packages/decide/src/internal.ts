// What the other hushcut packages of this very version build on. Unlike the main entry, it may change in any release.

export { refuse } from '@hushcut/error';
export { Editor } from './editor.js';
export { checkEdits, checkedCutList, cutsWords, EDITS_AND_WORDS, type EditOptions } from './edits.js';
export { Levels } from './evidence.js';
export { Foreground, OPENING_SECONDS } from './foreground.js';
export * from './measurements.js';
export type { PlacedFile, PlacedPart, Placement } from './placement.js';
export { findPauses, hasListedTimes, type Plan, planCuts } from './plan-cuts.js';
export * from './planner.js';
export * from './result.js';
export * from './rules.js';
export { checkSettings, overrule, spelledOut } from './saved-settings.js';
export * from './settings.js';
export { shiftedEdits, shiftedList, shiftedResult, shiftedWords } from './shift.js';
export { StreamWords } from './stream-words.js';
export { misfitOf } from './word-clock.js';
