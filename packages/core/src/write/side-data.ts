import type { SeamStyle } from '@hushcut/cut';
import type { Tags, VideoStreamInfo } from '@hushcut/ffmpeg';
import type { Container, EncoderArgs, PictureBox, TrackElement } from '@hushcut/ffmpeg/internal';
import {
  frameSideData,
  isHdr,
  lightParameter,
  pictureBoxes,
  placeOf,
  roomFor,
  SIDE_DATA,
  tagValue,
  trackTitle,
} from '@hushcut/ffmpeg/internal';
import type { Recording } from '../job/tracks.js';
import { CAPTIONED_CODECS, keepsCaptions } from './caption-relay.js';
import { type Target, videoEncoderOf } from './video-encoder.js';

type Place = 'boxes' | 'elements' | undefined;

/** What is applied to the picture, describes its coding, or is dealt with elsewhere. */
const NOT_CARRIED = /matrix|CPB|DOVI|Dolby|Unregistered|timecode|PanScan|QP table|film grain|palette|view ID/i;
/** The encoders that pass on what a decoded frame has of these. */
const FORWARDED = /Closed Captions|Stereo 3D/;
const HDR10_PLUS = 'HDR Dynamic Metadata SMPTE2094-40 (HDR10+)';
/** Matroska's names, by the last byte of the box `st3d`. */
const STEREO_MODES = ['mono', 'top_bottom', 'left_right'];

/** How the video is written. */
export interface VideoPlan extends Target {
  readonly video: readonly VideoStreamInfo[];
  readonly copiesVideo: boolean;
  /** For each video track that is copied, what its seams are like. */
  readonly seamStyles?: readonly (SeamStyle | undefined)[];
}

/** How one track's side data gets into the output. */
export interface SideData {
  /** To add to the finished file. */
  readonly boxes: readonly PictureBox[];
  /** For the writer's ffmpeg. */
  readonly options: Readonly<Record<string, string | undefined>>;
  /** The track's, with those by which ffmpeg writes Matroska's stereo mode and leaves room for the rest. */
  readonly tags: Tags;
}

export function sideDataPlace(container: Container, encoderArgs: EncoderArgs | undefined): Place {
  const isFragmented = encoderArgs?.passed.some(
    (arg, index, passed) =>
      /^-frag_(duration|size)$/.test(arg) ||
      (passed[index - 1] === '-movflags' && /(^|\+)(frag_|empty_moov|delay_moov|dash|cmaf|isml)/.test(arg)),
  );
  return isFragmented ? undefined : placeOf('sideData', container);
}

export const elementsOf = (boxes: readonly PictureBox[], stream: VideoStreamInfo): TrackElement[] =>
  boxes.flatMap(({ type, body }) => SIDE_DATA[type]?.elements?.(body, stream) ?? []);

export const nameBox = ({ type }: PictureBox): string =>
  type === 'dvvC' ? 'Dolby Vision' : (SIDE_DATA[type]?.name ?? `box ${type}`);

const fits = (box: PictureBox, stream: VideoStreamInfo, place: Place): boolean =>
  place === 'boxes' || (place === 'elements' && elementsOf([box], stream).length > 0);

/** What goes into copied H.264 or HEVC itself, as the container has no place for it. */
export function messagesFor({ probe }: Recording, stream: VideoStreamInfo, place: Place): SeamStyle['messages'] {
  if (!/h264|hevc/.test(stream.codec ?? '')) return undefined;
  return pictureBoxes(probe, stream).flatMap((box) => {
    const type = SIDE_DATA[box.type]?.seiType;
    return type && !fits(box, stream, place) ? { type, payload: box.body } : [];
  });
}

function dolbyVisionLoss(plan: VideoPlan): string {
  if (!plan.copiesVideo) return 'left out Dolby Vision: only a picture that is copied keeps it.';
  const lost = 'left out Dolby Vision, and copied the picture under it';
  return sideDataPlace(plan.container, plan.encoderArgs)
    ? `${lost}: its metadata is of an unusual kind, or ffprobe finds no record that declares it.`
    : `${lost}. To keep it, write an .mp4, .mov or .mkv file that is not fragmented.`;
}

/** Finds a place for all that the source says of a picture, and warns of what has none. */
export async function planSideData(recording: Recording, plan: VideoPlan, index: number): Promise<SideData> {
  const { copiesVideo, container, encoderArgs } = plan;
  const stream = plan.video[index] as VideoStreamInfo;
  const style = plan.seamStyles?.[index];
  const place = sideDataPlace(container, encoderArgs);
  const encoder = copiesVideo ? '' : videoEncoderOf(stream, plan, recording.dialect);
  const forwards = !copiesVideo && keepsCaptions(recording, plan, stream);
  // A copy keeps what is in its frames.
  const mayLose = !copiesVideo && (isHdr(stream) || (!forwards && CAPTIONED_CODECS.test(stream.codec ?? '')));
  const ofFrames = mayLose ? await frameSideData(stream, recording.source, recording) : [];
  const listed = [
    ...(stream.sideData ?? []),
    ...ofFrames.filter((data) => !(forwards && FORWARDED.test(`${data.side_data_type}`))),
  ];
  const all = pictureBoxes(recording.probe, stream, listed);
  const stillTrue = all.filter(({ type }) => {
    if (type === 'dvvC') return style?.dolbyVision === 'keep';
    return copiesVideo || !SIDE_DATA[type]?.undoneBy?.test(encoderArgs.videoFilter ?? '');
  });

  const isMatroska = /matroska|webm/.test(container.format);
  // A crop counts the source's pixels, which an encoder may get turned, scaled, made even or cropped already.
  const { width = 0, height = 0, rotationDegrees, mirrored } = stream;
  const isReshaped = encoderArgs.videoFilter || encoderArgs.videoOptions.has('s') || rotationDegrees || mirrored;
  const keepsPixels = copiesVideo || !(isReshaped || plan.isDecoded || width % 2 || height % 2);
  const boxes = stillTrue.filter((box) => fits(box, stream, place) && (box.type !== 'clap' || keepsPixels));
  const isHeld = (box: PictureBox): boolean =>
    boxes.includes(box) ||
    Boolean(lightParameter(box, encoder) ?? style?.messages?.some(({ payload }) => payload.equals(box.body)));
  const stereoMode =
    tagValue(stream.tags, 'stereo_mode') ?? STEREO_MODES[stillTrue.find(({ type }) => type === 'st3d')?.body[4] ?? -1];
  const unboxed = listed.flatMap(({ side_data_type: name = '' }) =>
    NOT_CARRIED.test(name) || all.some((box) => nameBox(box) === name) ? [] : name,
  );
  const lost = new Set([...stillTrue.filter((box) => !isHeld(box)).map(nameBox), ...unboxed]);
  if (!plan.isDecoded && recording.dialect.keepsHdr10Plus(encoder, container.format)) lost.delete(HDR10_PLUS);
  if (isMatroska && stereoMode) lost.delete('Stereo 3D');

  const warn = (text: string): void => recording.onMessage?.({ level: 'warning', text });
  const dolbyVision = style?.dolbyVision ?? (all.some(({ type }) => type === 'dvvC') && 'drop');
  if (dolbyVision === 'drop') warn(dolbyVisionLoss(plan));
  const advice = 'hushcut cannot put that in this output. A copy from MP4 to MP4 keeps the most.';
  if (lost.size > 0) warn(`left out the picture's ${[...lost].join(', ')}: ${advice}`);
  const parameters = stillTrue.flatMap((box) => lightParameter(box, encoder) ?? []).join(':');
  const title = trackTitle(stream) + roomFor(elementsOf(boxes, stream));
  const inMatroska = { ...(title && { title }), ...(stereoMode && { stereo_mode: stereoMode }) };
  const options = parameters ? { [`${encoder.slice(3)}-params`]: parameters } : {};
  return { boxes, options, tags: { ...stream.tags, ...(isMatroska && inMatroska) } };
}
