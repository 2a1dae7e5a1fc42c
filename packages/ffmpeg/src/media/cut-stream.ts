/**
 * Input options for the cutter's output. Its timestamps mean something, so none may be changed. Its header gives the
 * frame rate; but the pixel format is known only from the first frame, however late that comes.
 */
export const CUT_INPUT_ARGS: readonly string[] = [
  ...['-copyts', '-noautorotate', '-guess_layout_max', '2', '-f', 'nut'],
  ...['-fpsprobesize', '0', '-analyzeduration', '120000000', '-probesize', '32000000'],
];

export const DROP_LEAD_IN = "select='not(mod(pts,2))'";
