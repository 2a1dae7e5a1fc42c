/** Part of a recording in which it missed nothing. */
export interface Stretch {
  /** Where it begins, on the recording's own clock. The first begins at 0. */
  readonly startSeconds: number;
  readonly offsetSeconds: number;
}

/** Where a recording's time lies on another's: at `rate` times its own, plus the offset of its stretch. */
export interface Clock {
  readonly rate: number;
  readonly stretches: readonly Stretch[];
}

export const steadyClock = (offsetSeconds: number): Clock => ({
  rate: 1,
  stretches: [{ startSeconds: 0, offsetSeconds }],
});

/** The other's time at an instant of the recording's own. */
export function timeOn({ rate, stretches }: Clock, ownSeconds: number): number {
  const stretch = stretches.findLast(({ startSeconds }) => startSeconds <= ownSeconds) ?? stretches[0];
  return rate * ownSeconds + (stretch?.offsetSeconds ?? 0);
}

/** A jump between two stretches. It is positive where the recording missed something, and negative where the other did. */
export interface Jump {
  /** On the other's clock. */
  readonly atSeconds: number;
  readonly seconds: number;
}

export function jumpsOf({ rate, stretches }: Clock): Jump[] {
  return stretches.slice(1).map(({ startSeconds, offsetSeconds }, index) => {
    const earlier = (stretches[index] as Stretch).offsetSeconds;
    return { atSeconds: rate * startSeconds + Math.min(earlier, offsetSeconds), seconds: offsetSeconds - earlier };
  });
}
