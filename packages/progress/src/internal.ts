// What the other hushcut packages of this very version build on. Unlike the main entry, it may change in any release.
export { counted, formatClock } from './format.js';
export { LineSplitter } from './lines.js';
