import type { VideoStreamInfo } from '@hushcut/ffmpeg';
import { isHdr, type Source, uprightFilters } from '@hushcut/ffmpeg/internal';
import type { Rational } from '@hushcut/nut';
import { placeIn, type Recording } from '../../job/tracks.js';
import { colourConversion } from '../../read/parts/part-fit.js';

/** A file without an index of keyframes is read from this long before the wanted frame. */
const BLIND_SEEK_SECONDS = 15;
const HOLD = 'tpad=stop=-1:stop_mode=clone';

/** From light, where SDR's white is 1, to the signals of ITU-R BT.2100. That white is 203 cd/m², as in BT.2408. */
const HLG =
  'st(0,pow(0.203*val/maxval,1/1.2));if(lte(ld(0),1/12),sqrt(3*ld(0)),0.178833*log(12*ld(0)-0.284669)+0.559911)';
const PQ = 'st(0,pow(0.0203*val/maxval,0.159302));pow((0.835938+18.851563*ld(0))/(1+18.6875*ld(0)),78.84375)';
const TO_BT2020 = 'colorchannelmixer=0.6274:0.3293:0.0433:0:0.0691:0.9195:0.0114:0:0.0164:0.088:0.8956';

/** Frames without end for ffmpeg to make, which fit a track of the talk. The last is held. */
export interface Clip {
  readonly source: Source;
  readonly inputArgs: readonly string[];
  readonly filters: readonly string[];
}

/** The whole picture, between black bars where its shape differs. */
function fitFilters(own: VideoStreamInfo, model: VideoStreamInfo): string[] {
  const { width = 0, height = 0, pixelFormat, sampleAspect: { num, den } = { num: 1, den: 1 } } = model;
  const [across, down] = [width + (width % 2), height + (height % 2)];
  const aspect = `(dar*${den}/${num})`;
  const size = `'min(${across},2*round(${down}*${aspect}/2))':'min(${down},2*round(${across}/${aspect}/2))'`;
  const format = `format=${pixelFormat}`;
  const bars = `pad=${across}:${down}:(ow-iw)/2:(oh-ih)/2`;
  const odd = across === width && down === height ? [] : [`scale=${width}:${height}`];
  return [`scale=${size}:${colourConversion(own, model)}`, format, bars, ...odd, format, `setsar=${num}/${den}`];
}

/** Gives SDR as RGB that looks the same in the HDR of `model`. Not every ffmpeg has `zscale`. */
function toHdrFilters(own: VideoStreamInfo, model: VideoStreamInfo): string[] {
  const curve = (share: string): string =>
    `lutrgb=${[...'rgb'].map((name) => `${name}='maxval*(${share})'`).join(':')}`;
  const signal = curve(model.colorTransfer === 'smpte2084' ? PQ : HLG);
  return [`scale=${colourConversion(own, own)}`, 'format=rgb48le', curve('pow(val/maxval,2.4)'), TO_BT2020, signal];
}

/** A file's own picture, stored as `model` is, so that a player turns it upright again. */
export function ownClip({ source, tracks }: Recording, model: VideoStreamInfo, { num, den }: Rational): Clip {
  const own = tracks.video[0] as VideoStreamInfo;
  const rotationDegrees = (360 - (model.rotationDegrees ?? 0)) % 360;
  const turns = uprightFilters({ ...model, rotationDegrees }).reverse();
  const colours = isHdr(model) && !isHdr(own) ? toHdrFilters(own, model) : [];
  const filters = [HOLD, `fps=${num}/${den}:start_time=0`, ...turns, ...colours, ...fitFilters(own, model)];
  return { source, inputArgs: [...source.args, '-map', `0:${own.index}`], filters };
}

/** The frame that a track of the talk shows at `seconds`, on the task's clock. */
export function stillClip(talk: Recording, model: VideoStreamInfo, { num, den }: Rational, seconds: number): Clip {
  const { main = talk, mainSeconds = 0 } = talk.gathering ?? {};
  const part = main.parts?.findLast(({ place }, at) => at === 0 || place.offsetSeconds <= seconds - mainSeconds);
  const { source, probe, tracks } = part ?? main;
  const own = tracks.video[placeIn(main.tracks.video, model)] as VideoStreamInfo;
  const ownSeconds = Math.max(0, seconds - mainSeconds - (part?.place.offsetSeconds ?? 0));
  const seekSeconds = Math.max(0, ownSeconds - (/mp4|matroska/.test(probe.format.name) ? 0 : BLIND_SEEK_SECONDS));
  const seeking = seekSeconds > 0 && !source.stream ? seekSeconds : 0;
  const picking = [HOLD, `fps=${num}/${den}:start_time=${(ownSeconds - seeking).toFixed(6)}`, 'trim=end_frame=1'];
  const seek = seeking ? ['-noaccurate_seek', '-ss', seeking.toFixed(6)] : [];
  const inputArgs = ['-noautorotate', ...seek, ...source.args, '-map', `0:${own.index}`];
  return { source, inputArgs, filters: [...picking, ...fitFilters(own, model), HOLD] };
}
