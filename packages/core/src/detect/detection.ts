import type { Duplex } from 'node:stream';
import type { CutterOptions } from '@hushcut/cut';
import { TimeMap } from '@hushcut/timeline';
import type { DetectionSettings } from '../plan/detection-settings.js';
import type { EditOptions } from '../plan/edits.js';
import type { Recording } from '../plan/recording.js';
import { DetectionStage } from './detection-stage.js';
import { EditStream } from './edit-stream.js';
import { KnownCuts } from './known-cuts.js';

export interface DetectionPlan extends Pick<Recording, 'probe' | 'tracks'> {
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
  readonly cutting: Pick<CutterOptions, 'rounding' | 'invert' | 'frameFlicks'>;
  readonly stage: DetectionStage;
}

/** `listened` are the indices of the streams that decide what is silent. */
export function planDetection(plan: DetectionPlan, listened: readonly number[]): Detection {
  const { settings, edits, knownCuts, probe, tracks } = plan;
  // A pass may read only some of the tracks, and a detector is told their numbers in the input.
  const declared = probe.streams.filter(({ type }) => type === 'audio');
  const stage = new DetectionStage(settings, () =>
    tracks.listened.map((info, at) => ({ track: declared.indexOf(info), streamIndex: listened[at] as number })),
  );
  if (knownCuts)
    return {
      stages: [new KnownCuts(knownCuts.toDecisions())],
      cutting: { rounding: 'none', frameFlicks: knownCuts.frameFlicks },
      stage,
    };
  const { cutList, keep, cut, silentSpeed, invert } = edits;
  const source = cutList ? new KnownCuts(TimeMap.fromCutList(cutList).toDecisions()) : stage;
  return {
    stages: (keep ?? cut ?? silentSpeed) ? [source, new EditStream(edits)] : [source],
    cutting: { rounding: (cutList ?? keep ?? cut) ? 'listed' : 'outward', invert },
    stage,
  };
}
