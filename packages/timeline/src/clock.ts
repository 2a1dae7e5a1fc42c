/** Part of a recording in which it missed nothing. */
export interface ClockStretch {
  /** Where it begins, in the recording's own time. The first begins at 0. */
  readonly startSeconds: number;
  readonly offsetSeconds: number;
}

/**
 * Where a recording's own time lies on a common clock: at `rate` times its own, plus the offset of its stretch. Where
 * two stretches would overlap there, the later one counts.
 */
export interface Clock {
  readonly rate: number;
  readonly stretches: readonly ClockStretch[];
}

/** A jump between two stretches: positive where the recording missed something, negative where the common clock did. */
export interface Jump {
  /** On the common clock. */
  readonly atSeconds: number;
  readonly seconds: number;
}

/** Two estimates of one jump lie closer together than this. */
const LEAST_STRETCH_SECONDS = 3;
/** Offsets this close are the same. */
const SAME_SECONDS = 0.0015;

export const steadyClock = (offsetSeconds: number): Clock => ({
  rate: 1,
  stretches: [{ startSeconds: 0, offsetSeconds }],
});

export function isClock(clock: Clock | undefined): boolean {
  if (!Array.isArray(clock?.stretches) || clock.stretches.length === 0) return false;
  const times = clock.stretches.flatMap(({ startSeconds, offsetSeconds }) => [startSeconds, offsetSeconds]);
  return clock.rate > 0 && [clock.rate, ...times].every(Number.isFinite);
}

/** The common time at an instant of the recording's own. */
export function timeOn({ rate, stretches }: Clock, ownSeconds: number): number {
  const stretch = stretches.findLast(({ startSeconds }) => startSeconds <= ownSeconds) ?? stretches[0];
  return rate * ownSeconds + (stretch?.offsetSeconds ?? 0);
}

export function jumpsOf({ rate, stretches }: Clock): Jump[] {
  return stretches.slice(1).map(({ startSeconds, offsetSeconds }, index) => {
    const earlier = (stretches[index] as ClockStretch).offsetSeconds;
    return { atSeconds: rate * startSeconds + Math.min(earlier, offsetSeconds), seconds: offsetSeconds - earlier };
  });
}

/** From the common time to the recording's own. */
export function invertClock({ rate, stretches }: Clock): Clock {
  return {
    rate: 1 / rate,
    stretches: stretches.map(({ startSeconds, offsetSeconds }, index) => ({
      startSeconds: index === 0 ? 0 : rate * startSeconds + offsetSeconds,
      offsetSeconds: -offsetSeconds / rate,
    })),
  };
}

/** The clock of a recording that lies on another's by `inner`, when that one lies on the common clock by `outer`. */
export function chainClocks(inner: Clock, outer: Clock): Clock {
  const rate = inner.rate * outer.rate;
  const laterStarts = ({ stretches }: Clock): number[] => stretches.slice(1).map(({ startSeconds }) => startSeconds);
  const inverse = invertClock(inner);
  const starts = [...laterStarts(inner), ...laterStarts(outer).map((seconds) => timeOn(inverse, seconds))]
    .filter((seconds) => seconds > 0)
    .sort((a, b) => a - b);
  // Both clocks see a jump of the recording between them, each at about the same place, and there they cancel.
  const isSeenTwice = inner.stretches.length > 1 && outer.stretches.length > 1;
  const stretches: ClockStretch[] = [];
  for (const [index, startSeconds] of [0, ...starts].entries()) {
    const lengthSeconds = (starts[index] ?? Infinity) - startSeconds;
    if (isSeenTwice && index > 0 && lengthSeconds < LEAST_STRETCH_SECONDS) continue;
    const within = startSeconds + Math.min(lengthSeconds, LEAST_STRETCH_SECONDS) / 2;
    const offsetSeconds = timeOn(outer, timeOn(inner, within)) - rate * within;
    const last = stretches.at(-1);
    if (!last || Math.abs(offsetSeconds - last.offsetSeconds) > SAME_SECONDS)
      stretches.push({ startSeconds, offsetSeconds });
  }
  return { rate, stretches };
}
