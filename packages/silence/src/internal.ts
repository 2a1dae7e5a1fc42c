// What the other hushcut packages of this very version build on. Unlike the main entry, it may change in any release.
export { fromSteps, Judge, toSteps } from './judge.js';
