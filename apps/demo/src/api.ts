/** What the page and the server say to each other. README.md lists the routes. */
import type { CutList } from '@hushcut/timeline';

export interface Recording {
  id: string;
  /** The user's name for the file. */
  name: string;
  durationSeconds: number;
  /** This and the size are absent for a recording without video. */
  frameRate?: { num: number; den: number };
  width?: number;
  height?: number;
  audioTracks: { label: string }[];
}

export interface RenderRequest {
  cutList: CutList;
  /** The track that was listened to, counted from 0. */
  audioTrack?: number | 'all';
  /** Codec and quality options as they would be typed, such as `-crf 28`; empty for none. */
  encoderOptions: string;
  /** The result's container, such as `mp4`; the recording's own unless given. */
  extension?: string;
}

/** A render's last event is `done`, `failed` or `cancelled`. */
export type RenderEvent =
  | { type: 'progress'; percent?: number; etaSeconds?: number }
  | { type: 'log'; line: string }
  | { type: 'warning'; text: string }
  | { type: 'done'; fileName: string; outputSeconds: number }
  | { type: 'failed'; error: string }
  | { type: 'cancelled' };
