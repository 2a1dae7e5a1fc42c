import type { VideoStreamInfo } from '@hushcut/ffmpeg';
import { type Container, nameStream, numbers, pictureFrame, placeOf, tagValue } from '@hushcut/ffmpeg/internal';
import type { Recording } from '../../job/tracks.js';
import { extract, headerInput, orWarning } from '../../read/extract.js';
import { matroskaWithAttachment } from './matroska-file.js';
import type { SideInputs } from './side-inputs.js';

interface Cover {
  readonly stream: VideoStreamInfo;
  readonly kind: 'jpeg' | 'png';
  readonly bytes: Buffer;
}

const FRONT_COVER = 3;
const BACK_COVER = 4;

const pictureType = ({ tags }: VideoStreamInfo): number =>
  tagValue(tags, 'comment') === 'Cover (back)' ? BACK_COVER : FRONT_COVER;

async function readCover(recording: Recording, stream: VideoStreamInfo): Promise<Cover | undefined> {
  const kind = stream.codec === 'mjpeg' ? 'jpeg' : 'png';
  // JPEG and PNG are what every container takes.
  const codec = kind === 'jpeg' || stream.codec === 'png' ? 'copy' : 'png';
  const picture = ['-map', `0:${stream.index}`, '-c', codec, '-frames:v', '1', '-f', 'image2pipe'];
  const read = (input: readonly string[]): Promise<Buffer | undefined> =>
    orWarning(recording, nameStream('the cover', stream), extract(recording, [...input, ...picture]));
  const { source } = recording;
  let bytes = await read(stream.disposition.attachedPic ? headerInput(source) : source.args);
  // A seek that fails, as near the end of a FLAC, takes the picture with it.
  if (stream.disposition.attachedPic && bytes?.length === 0) bytes = await read(source.args);
  return bytes && { stream, kind, bytes };
}

/** As the output's `index`th video stream. */
function addCoverStream(side: SideInputs, { stream, kind, bytes }: Cover, index: number): void {
  const title = tagValue(stream.tags, 'title')?.slice(0, 1000);
  side.outputArgs.push(
    ...['-map', `${side.add(`${kind}_pipe`, bytes)}:0`, `-c:v:${index}`, 'copy'],
    ...[`-disposition:v:${index}`, 'attached_pic'],
    // ffmpeg takes an ID3 or FLAC picture's type from its comment.
    ...[`-metadata:s:v:${index}`, `comment=${tagValue(stream.tags, 'comment')?.slice(0, 100) ?? 'Cover (front)'}`],
    ...(title ? [`-metadata:s:v:${index}`, `title=${title}`] : []),
  );
}

/** As the output's `index`th attachment. Players look for the name `cover`, which the first one gets. */
function addCoverAttachment(side: SideInputs, { stream, kind, bytes }: Cover, index: number): void {
  const ownName = stream.codec === 'mjpeg' || stream.codec === 'png' ? tagValue(stream.tags, 'filename') : undefined;
  const name = ownName ?? `cover${index || ''}.${kind === 'jpeg' ? 'jpg' : kind}`;
  side.outputArgs.push(
    ...['-map', `${side.add('matroska', matroskaWithAttachment(bytes))}:t`, `-c:t:${index}`, 'copy'],
    ...[`-metadata:s:t:${index}`, `filename=${name}`, `-metadata:s:t:${index}`, `mimetype=image/${kind}`],
  );
}

/** As Ogg holds a picture: FLAC's picture block, in a comment. */
function pictureBlock({ stream, kind, bytes }: Cover): Buffer {
  const sized = (data: Buffer): Buffer[] => [numbers(data.length), data];
  return Buffer.concat([
    numbers(pictureType(stream)),
    ...sized(Buffer.from(`image/${kind}`)),
    ...sized(Buffer.from(tagValue(stream.tags, 'title') ?? '')),
    numbers(stream.width ?? 0, stream.height ?? 0, 24, 0),
    ...sized(bytes),
  ]);
}

export async function addCovers(
  side: SideInputs,
  recording: Recording,
  streams: readonly VideoStreamInfo[],
  container: Container,
  videoCount: number,
): Promise<void> {
  const place = placeOf('covers', container);
  let count = 0;
  for (const stream of streams) {
    const cover = await readCover(recording, stream);
    if (!cover) continue;
    if (place === 'stream') addCoverStream(side, cover, videoCount + count++);
    else if (place === 'attachment') addCoverAttachment(side, cover, count++);
    else if (place === 'id3')
      side.late.stored.push(pictureFrame(`image/${cover.kind}`, pictureType(stream), cover.bytes));
    else side.tags.push(['METADATA_BLOCK_PICTURE', pictureBlock(cover).toString('base64')]);
  }
}

/** Hands the writer all attached files, such as the fonts of ASS subtitles, in one small Matroska. */
export async function addAttachments(side: SideInputs, recording: Recording): Promise<void> {
  // Matroska needs a track, and the end of this one is also where ffmpeg stops.
  const sound = ['-f', 'lavfi', '-i', 'anullsrc', '-map', '1', '-c:a', 'pcm_s16le', '-frames:a', '1'];
  const files = ['-map', '0:t', '-c:t', 'copy', '-map_chapters', '-1', '-f', 'matroska'];
  const args = [...headerInput(recording.source), ...sound, ...files];
  const holder = await orWarning(recording, 'the attached files', extract(recording, args));
  if (holder) side.outputArgs.push('-map', `${side.add('matroska', holder)}:t`, '-c:t', 'copy');
}
