/** The bins of the automatic threshold, and any threshold with two decimals, begin on a step. */
const STEPS_PER_DB = 200;
const DIGITAL_SILENCE = -32_768;

/** A level as it is stored. Rounding down leaves it on its side of a threshold. */
export const toSteps = (db: number): number => Math.max(DIGITAL_SILENCE, Math.floor(db * STEPS_PER_DB));

export const fromSteps = (steps: number): number => (steps === DIGITAL_SILENCE ? -Infinity : steps / STEPS_PER_DB);
