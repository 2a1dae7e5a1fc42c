export type { Transcript, Word } from './transcript.js';
