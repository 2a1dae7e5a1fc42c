import type { Clock, Jump } from '@hushcut/timeline';

/** A part, as it lies in a joined recording. */
export interface PlacedPart {
  readonly input: string;
  /**
   * Where the part's own time zero lies on the cut list's clock. That is a few frames off the end of the part before
   * if it opens with priming, or if its picture and sound were not split at one instant.
   */
  readonly startSeconds: number;
  /** Where the next part takes over. Its last frame is held until then. */
  readonly endSeconds: number;
}

/** How one of several files lay in time. */
export interface Placement {
  /** How much later than the first file this one began, as given or as found. */
  readonly offsetSeconds: number;
  /** The drift that was corrected: how much longer its sound was made from start to end, or shorter if negative. */
  readonly driftSeconds: number;
  /** The dropouts that were corrected. Sound that it missed became silence, and what the picture missed was left out. */
  readonly gaps: readonly Jump[];
}

/** A file, as it lies in a mixed recording. */
export interface PlacedFile extends Placement {
  readonly input: string;
  /** The parts of one recording share this number. */
  readonly recording?: number;
  /** From its own time to the cut list's. */
  readonly clock: Clock;
  /** Whether its sound is in the mix. */
  readonly isMixed: boolean;
}
