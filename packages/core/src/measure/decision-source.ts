import type { Duplex } from 'node:stream';
import type { CutterOptions } from '@hushcut/cut';
import { Editor, type Findings, hasListedTimes, shiftedEdits } from '@hushcut/decide/internal';
import { type TimeMap, toFlicks } from '@hushcut/timeline';
import { warnOfMisfit } from '../job/edit-warnings.js';
import { describeThreshold } from '../job/result.js';
import type { Task } from '../job/task.js';
import type { Reader } from '../read/reader.js';
import { DetectionStage, knownDecisions } from './detection-stage.js';
import type { WorkerPool } from './stretch/pool.js';

interface DecisionSource {
  /** Passes aligned packets on, and puts decisions among them. */
  readonly stage: Duplex;
  /** How the cutter is to take those decisions. */
  readonly cutting: Pick<CutterOptions, 'rounding' | 'invert' | 'frameFlicks'>;
  /** After the pass. Nothing is found where the cuts were known. */
  findings(): Findings;
}

/** How a pass that cuts comes by its decisions: from a plan, from a cut list, or by listening as it goes. */
export function decisionSource(task: Task, reader: Reader, workers?: WorkerPool, cuts?: TimeMap): DecisionSource {
  const { settings, onMessage } = task;
  const edits = shiftedEdits(task.edits, toFlicks(task.zeroSeconds));
  const isKnown = Boolean(cuts ?? edits.cutList);
  const detection = new DetectionStage(settings, () => reader.listened, isKnown ? {} : edits, workers);
  if (workers) detection.on('error', workers.onError);
  const findings = (): Findings => ({
    levels: detection.levels,
    silenceCount: detection.silenceCount,
    words: detection.words?.finish(reader.source.aligner?.soundStretches, (misfit) => warnOfMisfit(misfit, task)),
  });
  if (cuts) {
    const cutting = { rounding: 'none', frameFlicks: cuts.frameFlicks } as const;
    return { stage: knownDecisions(cuts.toDecisions()), cutting, findings };
  }
  if (settings.thresholdDb === 'auto' && !settings.detector) {
    detection.once('end', () => onMessage?.(describeThreshold('automatic threshold ended at', detection.levels)));
  }
  const known = edits.cutList && new Editor(edits, settings).listed();
  const cutting = { rounding: hasListedTimes(edits) ? 'listed' : 'outward', invert: edits.invert } as const;
  return { stage: known ? knownDecisions(known) : detection, cutting, findings };
}
