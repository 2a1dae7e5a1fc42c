/** Starts every ffmpeg command. Level tags tell errors from warnings. */
export const LOG_ARGS: readonly string[] = ['-hide_banner', '-nostdin', '-nostats', '-loglevel', 'level+warning'];

/**
 * Input options for the cutter's output. Its timestamps mean something, so none may be changed. Its header gives the
 * frame rate; but the pixel format is known only from the first frame, however late that comes.
 */
export const CUT_INPUT_ARGS: readonly string[] = [
  ...[
    '-copyts',
    '-noautorotate',
    '-guess_layout_max',
    '2',
    '-fpsprobesize',
    '0',
    '-analyzeduration',
    '120000000',
    '-probesize',
    '32000000',
  ],
  ...['-f', 'nut'],
];

export const DROP_LEAD_IN = "select='not(mod(pts,2))'";

/** `{ crf: 20 }` for `v:0` becomes `-crf:v:0 20`. */
export function streamOptions(
  specifier: string,
  options: Readonly<Record<string, string | number | undefined>>,
): string[] {
  return Object.entries(options).flatMap(([name, value]) =>
    value === undefined || value === '' ? [] : [`-${name}:${specifier}`, `${value}`],
  );
}

/** Goes before a command whose first input is to be decoded. */
export function hwaccelArgs(method: string | undefined): string[] {
  return method === undefined ? [] : ['-hwaccel', method];
}
