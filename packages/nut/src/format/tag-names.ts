/** Tags that ffmpeg stores under one name and shows under another. */
const RENAMED = [
  ['Author', 'artist'],
  ['X-CreationTime', 'date'],
  ['SourceFilename', 'filename'],
  ['X-Language', 'language'],
] as const;

const COMMON_NAMES = new Map<string, string>(RENAMED);
const STORED_NAMES = new Map<string, string>(RENAMED.map(([stored, common]) => [common, stored]));

export const commonTagName = (stored: string): string => COMMON_NAMES.get(stored) ?? stored;
export const storedTagName = (common: string): string => STORED_NAMES.get(common) ?? common;

/** The one tag that is stored once for each of its values. We join them as ffmpeg's flags do: `default+dub`. */
export const DISPOSITION = 'Disposition';
