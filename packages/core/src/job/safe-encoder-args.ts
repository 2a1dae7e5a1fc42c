import { refuse } from '@hushcut/decide/internal';

interface Rule {
  readonly pattern: RegExp;
  /** What the value may be, for the error. */
  readonly expected: string;
}

function oneOf(words: string): Rule {
  return { pattern: new RegExp(`^(${words.replaceAll(' ', '|')})$`), expected: `one of: ${words}` };
}

const NUMBER: Rule = { pattern: /^\d{1,6}(\.\d{1,3})?$/, expected: 'a number' };
const BITS: Rule = { pattern: /^\d{1,10}(\.\d{1,3})?[kKM]?$/, expected: 'a number such as 128k or 2.5M' };
const WORD: Rule = { pattern: /^[a-z0-9][a-z0-9_-]{0,23}$/, expected: 'one lower-case word or number' };
const VIDEO_ENCODER = oneOf(
  'libx264 libx265 libvpx libvpx-vp9 libaom-av1 libsvtav1 mpeg4 mjpeg prores prores_ks ffv1 ' +
    'h264_videotoolbox hevc_videotoolbox h264_nvenc hevc_nvenc h264_qsv hevc_qsv',
);
const AUDIO_ENCODER = oneOf('aac libopus libvorbis libmp3lame flac alac ac3 pcm_s16le pcm_s24le');

const GROUPS: readonly (readonly [flags: string, rule: Rule])[] = [
  ['-c:v -codec:v -vcodec', VIDEO_ENCODER],
  ['-c:a -codec:a -acodec', AUDIO_ENCODER],
  ['-crf -qp -cq -q:v -q:a -g -bf -level -cpu-used -compression_level -ar -ac', NUMBER],
  ['-b:v -b:a -minrate -maxrate -bufsize', BITS],
  ['-preset -tune -profile:v -profile:a -pix_fmt -deadline', WORD],
];
const RULES = new Map(GROUPS.flatMap(([flags, rule]) => flags.split(' ').map((flag) => [flag, rule] as const)));

/**
 * Checks `encoderArgs` that come from someone who may not read or write your files. Only pairs of a codec or quality
 * option and a plain value pass: no filter, and nothing that names a file or an address. Throws `INVALID_OPTION`.
 */
export function checkSafeEncoderArgs(args: readonly string[]): void {
  for (let index = 0; index < args.length; index += 2) {
    const flag = args[index] as string;
    const value = args[index + 1];
    const rule = RULES.get(flag);
    if (!rule) refuse(`"${flag}" is not an allowed encoder option.\nChoose from: ${[...RULES.keys()].join(' ')}`);
    if (typeof value !== 'string') refuse(`${flag} needs a value.\nGive ${rule.expected}.`);
    if (!rule.pattern.test(value)) refuse(`"${value}" is not an allowed value for ${flag}.\nGive ${rule.expected}.`);
  }
}
