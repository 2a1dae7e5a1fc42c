// What hushcut's packages share. It may change in any release.
export { chainClocks, invertClock, jumpsOf, steadyClock, timeOn } from './clock.js';
