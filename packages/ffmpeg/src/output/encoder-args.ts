import { refuse } from '@hushcut/error';

/** The user's ffmpeg output options, sorted by what they mean for the plan. */
export interface EncoderArgs {
  /** To pass on as they are. */
  readonly passed: readonly string[];
  /** Those of them that apply to audio. */
  readonly passedForAudio: readonly string[];
  /** Option names, without dash or stream specifier, that apply to video or to audio. */
  readonly videoOptions: ReadonlySet<string>;
  readonly audioOptions: ReadonlySet<string>;
  readonly videoEncoder?: string;
  readonly audioEncoder?: string;
  /** ffmpeg takes one filter chain for a stream, so these are appended to ours. */
  readonly videoFilter?: string;
  readonly audioFilter?: string;
}

const WITHOUT_VALUE = new Set(['sn', 'dn', 'bitexact', 'psnr', 'xerror', 'copyts', 'start_at_zero']);
const RESERVED =
  /^(i|map|filter_complex|lavfi|filter_script|filter_complex_script|y|n|ss|t|to|fs|frames|vframes|aframes|shortest|vn|an|vsync|fps_mode|progress|v|loglevel)$/;
/** Cuts, sync, chapters and captions all rest on the times that hushcut gives the writer. */
const TIME_OPTIONS = /^(itsoffset|itsscale|output_ts_offset|sseof|copyts|start_at_zero|stream_loop|async|apad)$/;
const TIME_FILTERS =
  /^(a?(setpts|trim|select|loop|reverse)|atempo|asetrate|adelay|apad|tpad|silenceremove|shuffleframes|setts|zoompan)$/;
const FOR_AUDIO = /^(ar|ac|sample_fmt|channel_layout|ch_layout|aac_\w+|application|vbr|cutoff|compression_level)$/;
const FOR_CONTAINER = /^(f|movflags|metadata|disposition|brand|strict|id3v2_version|bitexact|fflags|sn|dn|threads)$/;
const ALIASES: Readonly<Record<string, string>> = {
  vcodec: 'c:v',
  acodec: 'c:a',
  vf: 'filter:v',
  af: 'filter:a',
  ab: 'b:a',
  aq: 'q:a',
};

/** The last value that the user gives an option, for any stream. */
export function passedValue({ passed }: EncoderArgs, name: string): string | undefined {
  return passed.findLast((_, index) => passed[index - 1]?.split(':')[0] === `-${name}`);
}

/** Whether they filter the sound, or give it other channels. */
export function mayChangeLevel(args: EncoderArgs, audio: readonly { readonly channels?: number }[]): boolean {
  if (args.audioFilter || ['channel_layout', 'ch_layout'].some((name) => args.audioOptions.has(name))) return true;
  const asked = passedValue(args, 'ac');
  return asked !== undefined && audio.some(({ channels }) => channels !== Number(asked));
}

/** The first filter of a chain that moves or drops time. rubberband does so only with a tempo. */
function timeFilterIn(chain: string): string | undefined {
  const bare = chain.replace(/\\.|'[^']*'|\[[^\]]*\]|\s/g, '');
  for (const filter of bare.split(/[,;]/)) {
    const [name = ''] = filter.split(/[=@]/);
    if (TIME_FILTERS.test(name) || /^rubberband(=[\d.]|.*tempo=)/.test(filter)) return name;
  }
  return undefined;
}

function refuseTimeChange(culprit: string): never {
  const cause = `${culprit} changes time, so sound, picture, chapters and captions would part`;
  refuse(
    `${cause}.\nUse --cut or --keep to trim, and --speed or --silent-speed to hurry; or run ffmpeg on the result.`,
  );
}

export function parseEncoderArgs(args: readonly string[]): EncoderArgs {
  const passed: string[] = [];
  const passedForAudio: string[] = [];
  const options = { v: new Set<string>(), a: new Set<string>() };
  const encoders: { v?: string; a?: string } = {};
  const filters: { v?: string; a?: string } = {};
  for (let index = 0; index < args.length; index++) {
    const flag = args[index] as string;
    // ffmpeg would take a stray word for one more file to write.
    if (!/^-\w/.test(flag)) refuse(`"${flag}" is not an encoder option.\nGive pairs, such as -crf 22.`);
    const [alias = '', specifier] = (ALIASES[flag.slice(1)] ?? flag.slice(1)).split(':');
    const name = alias === 'codec' ? 'c' : alias;
    if (RESERVED.test(name))
      refuse(
        `${flag} would undo hushcut's own choice of streams or frames.\nFor that, pipe its raw output into your own ffmpeg.`,
      );
    const value = WITHOUT_VALUE.has(name) ? undefined : (args[++index] ?? refuse(`${flag} needs a value.`));
    const culprit = /^(filter|bsf)$/.test(name) ? timeFilterIn(value ?? '') : TIME_OPTIONS.test(name) && flag;
    if (culprit) refuseTimeChange(culprit);
    const kind = specifier === 'a' || FOR_AUDIO.test(name) ? 'a' : 'v';
    if (!FOR_CONTAINER.test(name) && specifier !== 's') options[kind].add(name);

    if (name === 'c' && specifier !== 's') {
      if (value === 'copy')
        refuse(`${flag} copy cannot cut between keyframes.\nLeave it out: hushcut copies what it can.`);
      if (!specifier) refuse(`${flag} would apply to sound and picture alike.\nUse -c:v or -c:a.`);
      encoders[kind] = value;
    }
    const words = value === undefined ? [flag] : [flag, value];
    if (name === 'filter') filters[kind] = value;
    else passed.push(...words);
    if (name !== 'filter' && kind === 'a') passedForAudio.push(...words);
  }
  return {
    passed,
    passedForAudio,
    videoOptions: options.v,
    audioOptions: options.a,
    videoEncoder: encoders.v,
    audioEncoder: encoders.a,
    videoFilter: filters.v,
    audioFilter: filters.a,
  };
}
