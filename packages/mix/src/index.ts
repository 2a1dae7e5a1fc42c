export { BleedHolder, BleedStream } from './bleed/holder.js';
export { findClocks, NoSharedSoundError, type PlacedSound, type Sound } from './clocks/find-clocks.js';
export { RATE as CLOCK_RATE } from './clocks/tape.js';
export { type Fill, FillGate, findFill } from './fill.js';
export { RetimedTrack, Retimer } from './retimed-track.js';
export { mixPcm, Sum } from './sum.js';
