import { type Chapter, inputFd, type StoredTag, type TagList } from '@hushcut/ffmpeg/internal';

/** What goes into the output beside the NUT stream: small files that the writer reads after its first input. */
export class SideInputs {
  readonly inputArgs: string[] = [];
  readonly outputArgs: string[] = [];
  /** The writer reads `inputs[i]` at `pipe:${inputFd(i)}`. */
  readonly inputs: Uint8Array[] = [];
  /** For ffmpeg to write. */
  readonly tags: TagList[number][] = [];
  hasSubtitles = false;
  hasJoinedComments = false;
  /** What ffmpeg cannot write, to add to the file that it leaves. */
  readonly late = { tags: [] as TagList[number][], stored: [] as StoredTag[], chapters: [] as Chapter[] };

  /** Returns the number by which ffmpeg knows this input. */
  add(format: string, bytes: Uint8Array): number {
    this.inputArgs.push('-f', format, '-i', `pipe:${inputFd(this.inputs.length)}`);
    return this.inputs.push(bytes);
  }
}
