import type { Command } from 'commander';

/** The flags that say what is copied and what is encoded. Each has the name of its option in the library. */
export interface CopyingFlags {
  reencode?: boolean;
  exactCopy?: boolean;
  copyAudio?: boolean;
}

export function addCopyingOptions(command: Command): Command {
  return command
    .option('--reencode', 'encode every frame and the sound, not only the frames at a cut')
    .option('--exact-copy', 'keep every copied frame bit-identical to the source; slower')
    .option('--copy-audio', 'copy MP3, AAC or Opus beside video too, up to half a packet off');
}

export function readCopyingOptions({ reencode, exactCopy, copyAudio }: CopyingFlags): CopyingFlags {
  return { reencode, exactCopy, copyAudio };
}
