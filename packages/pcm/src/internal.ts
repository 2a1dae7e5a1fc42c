// What the other hushcut packages of this very version build on. Unlike the main entry, it may change in any release.
export { JoinFader } from './join-fader.js';
export { checkOption } from './options.js';
export { SampleQueue } from './sample-queue.js';
