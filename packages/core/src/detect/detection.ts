import type { Duplex } from 'node:stream';
import type { CutterOptions } from '@hushcut/cut';
import { TimeMap } from '@hushcut/timeline';
import type { EditOptions } from '../plan/edits.js';
import type { DetectionSettings } from '../plan/options.js';
import { Decider } from './decider.js';
import { EditStream } from './edit-stream.js';
import { KnownCuts } from './known-cuts.js';
import { Listener } from './listener.js';

export interface DetectionPlan {
  readonly settings: DetectionSettings;
  readonly edits: EditOptions;
  /** The cuts, if an earlier pass has found them. */
  readonly knownCuts?: TimeMap;
}

/** How one pass comes by its decisions. */
export interface Detection {
  /** They pass aligned packets on, and put decisions among them. */
  readonly stages: readonly Duplex[];
  /** How the cutter is to take those decisions. */
  readonly cutting: Pick<CutterOptions, 'rounding' | 'invert'>;
  readonly decider: Decider;
}

/** `listened` are the indices of the streams that decide what is silent. */
export function planDetection({ settings, edits, knownCuts }: DetectionPlan, listened: readonly number[]): Detection {
  const decider = new Decider(settings);
  if (knownCuts) return { stages: [new KnownCuts(knownCuts.toDecisions())], cutting: { rounding: 'none' }, decider };
  const { cutList, keep, cut, silentSpeed, invert } = edits;
  const source = cutList ? new KnownCuts(TimeMap.fromCutList(cutList).toDecisions()) : new Listener(listened, decider);
  return {
    stages: (keep ?? cut ?? silentSpeed) ? [source, new EditStream(edits)] : [source],
    cutting: { rounding: (cutList ?? keep ?? cut) ? 'listed' : 'outward', invert },
    decider,
  };
}
