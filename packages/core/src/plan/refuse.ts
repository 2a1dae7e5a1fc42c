import { HushcutError } from '@hushcut/ffmpeg';

export function refuse(message: string): never {
  throw new HushcutError('INVALID_OPTION', message);
}
