import type { DetectResult, LevelSummary } from '@hushcut/decide/internal';
import type { Message } from '@hushcut/ffmpeg';
import { HushcutError } from '@hushcut/ffmpeg';

/** What happens to the video. `audio` means that the output has none. */
export type RouteName = 'copy' | 'encode' | 'decoded' | 'audio';

export interface RemoveResult extends DetectResult {
  readonly route: RouteName;
  readonly routeReason: string;
  /** Over all video tracks. */
  readonly copiedFrames: number;
  readonly encodedFrames: number;
  /** How many audio tracks kept their packets. The others were encoded. */
  readonly copiedAudioTracks: number;
  /** Why sound was encoded or, if none was, why it could be copied. */
  readonly audioReason: string;
}

/** For the log. */
export function describeThreshold(lead: string, { thresholdDb, noiseFloorDb, speechDb }: LevelSummary): Message {
  const parts = Object.entries({ [lead]: thresholdDb, 'noise floor': noiseFloorDb, speech: speechDb });
  const text = parts.flatMap(([name, db]) => (db === undefined ? [] : `${name} ${db.toFixed(1)} dB`)).join(', ');
  return { level: 'info', text };
}

/** The input is truncated or damaged. What could be read of it has been cut, and the output is kept. */
export class DamagedInputError<Result extends DetectResult = DetectResult> extends HushcutError {
  override readonly name: string = 'DamagedInputError';

  /** `result` covers what was read. `outputName` is absent when there is no output. */
  constructor(
    inputName: string,
    description: string,
    readonly result: Result,
    outputName?: string,
  ) {
    const kept = outputName ? `What could be read is in ${outputName}` : 'The cuts cover what could be read';
    super('INPUT_DAMAGED', `${inputName} ${description}.\n${kept}. Check it, or get a whole copy of the input.`);
  }
}
