import { HushcutError } from '@hushcut/ffmpeg';
import type { DetectResult } from './result.js';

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
