// EBU R 128 (ITU-R BS.1770) gates moments of 400 ms, one every 100 ms.
export const STEP_SECONDS = 0.1;
export const MOMENT_STEPS = 4;
const OFFSET_LU = -0.691;
const ABSOLUTE_GATE_LUFS = -70;
const RELATIVE_GATE_LU = -10;
/** The loudest three seconds are taken to be the microphone's own speaker. */
const OWN_MOMENTS = 30;
/** The two ways to gate differ by less than this, unless others' voices fill much of the time. */
const IDLE_LU = 1.5;

export const toEnergy = (db: number): number => Math.exp((db * Math.LN10) / 10);
export const toLufs = (energy: number): number => OFFSET_LU + 10 * Math.log10(energy);

/** NaN if no moment is above the gate. */
function lufsAbove(moments: Float64Array, gateLufs: number): number {
  const gate = toEnergy(Math.max(gateLufs, ABSOLUTE_GATE_LUFS) - OFFSET_LU);
  const above = moments.filter((energy) => energy > gate);
  return toLufs(above.reduce((sum, energy) => sum + energy, 0) / above.length);
}

/** Takes each moment's mean square. */
export function integratedLufs(moments: Float64Array): number {
  return lufsAbove(moments, lufsAbove(moments, ABSOLUTE_GATE_LUFS) + RELATIVE_GATE_LU);
}

/** The loudness where a microphone's own speaker talks: the gate is lowered from the top, until it settles. */
function ownLufs(moments: Float64Array): number {
  let lufs = toLufs(moments.slice().sort().at(-OWN_MOMENTS) ?? Number.NaN);
  for (let last = Infinity; Math.abs(last - lufs) > 0.01; lufs = lufsAbove(moments, lufs + RELATIVE_GATE_LU))
    last = lufs;
  return lufs;
}

/** How to measure one of several microphones, which may be idle most of the time. */
export const speakerGauge = (moments: Float64Array): typeof integratedLufs =>
  ownLufs(moments) - integratedLufs(moments) > IDLE_LU ? ownLufs : integratedLufs;
