import { HushcutError } from '@hushcut/error';

export function refuse(message: string): never {
  throw new HushcutError('INVALID_OPTION', message);
}
