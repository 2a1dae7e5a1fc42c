import type { Rational, VideoStreamInfo } from '../probe/types.js';

const MAX_PLAUSIBLE_RATE = 480;
const FALLBACK_RATE: Rational = { num: 30, den: 1 };

const perSecond = ({ num, den }: Rational): number => num / den;

/** With millisecond timestamps, 59.94 fps probes as 19001/317. */
function nearestStandard(rate: Rational): Rational {
  const whole = Math.round(perSecond(rate) * 1.0005);
  const standards = [
    { num: whole, den: 1 },
    { num: whole * 1000, den: 1001 },
  ];
  return standards.find((standard) => Math.abs(perSecond(standard) / perSecond(rate) - 1) < 1e-4) ?? rate;
}

/** The stream's constant rate, or the usual rate of a variable one. */
export function usualFrameRate({ frameRate, averageFrameRate, timeBase }: VideoStreamInfo): Rational {
  const [grid, average] = [frameRate, averageFrameRate].map((rate) =>
    rate && perSecond(rate) <= MAX_PLAUSIBLE_RATE ? rate : undefined,
  );
  // For video that may be interlaced, ffprobe reports the rate of fields.
  const countsFields = grid && average && Math.abs(perSecond(grid) / perSecond(average) - 2) < 0.002;
  const rate = (countsFields ? average : (grid ?? average)) ?? FALLBACK_RATE;
  // An average can be any fraction, and some encoders take a time base of 16 bits only.
  if (rate.num > 240_000) return nearestStandard({ num: Math.ceil(perSecond(rate) * 100), den: 100 });
  return !timeBase || timeBase.den <= 1000 ? nearestStandard(rate) : rate;
}

export function isConstantRate(stream: VideoStreamInfo): boolean {
  const usual = usualFrameRate(stream);
  const { num, den } = stream.averageFrameRate ?? usual;
  return Math.abs((num * usual.den) / (den * usual.num) - 1) < 0.0005;
}
