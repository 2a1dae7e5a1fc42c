/** Starts every ffmpeg command. Level tags tell errors from warnings. */
export const LOG_ARGS: readonly string[] = ['-hide_banner', '-nostdin', '-nostats', '-loglevel', 'level+warning'];

/** By their names without the dash. One that is undefined is left out. */
export type StreamOptions = Readonly<Record<string, string | number | undefined>>;

/** `{ crf: 20 }` for `v:0` becomes `-crf:v:0 20`. */
export function streamOptions(specifier: string, options: StreamOptions): string[] {
  return Object.entries(options).flatMap(([name, value]) =>
    value === undefined || value === '' ? [] : [`-${name}:${specifier}`, `${value}`],
  );
}

/** Goes before a command whose first input is to be decoded. */
export function decodingArgs(hwaccel: string | undefined, threads?: number): string[] {
  return [
    ...(hwaccel === undefined ? [] : ['-hwaccel', hwaccel]),
    ...(threads === undefined ? [] : ['-threads', `${threads}`, '-filter_threads', `${threads}`]),
  ];
}
