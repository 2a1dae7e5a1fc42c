const SMALL = [
  'error',
  'decide',
  'denoise',
  'mix',
  'nut',
  'pcm',
  'loudness',
  'silence',
  'progress',
  'timeline',
  'cut',
  'transcribe',
  'voice',
  'words',
];
const LIBRARIES = [...SMALL, 'ffmpeg', 'core', 'frames', 'queue'];

/**
 * What each folder may import, beyond Node's own modules.
 * `siblings`: hushcut packages. `thirdParty`: packages from npm. `processes`: modules that start a process.
 * `bundled`: devDependencies that a library's build takes in.
 */
export const IMPORT_TABLE = {
  'packages/error': { siblings: [] },
  'packages/nut': { siblings: [] },
  'packages/pcm': { siblings: [] },
  'packages/silence': { siblings: ['pcm', 'timeline'] },
  'packages/loudness': { siblings: ['pcm', 'timeline'] },
  'packages/voice': { siblings: ['pcm'] },
  'packages/denoise': { siblings: ['pcm'], thirdParty: true },
  'packages/progress': { siblings: [] },
  'packages/timeline': { siblings: [], thirdParty: true },
  'packages/cut': { siblings: ['nut', 'pcm', 'timeline'] },
  'packages/words': { siblings: ['timeline'] },
  'packages/decide': { siblings: ['error', 'pcm', 'silence', 'timeline', 'words'], thirdParty: true },
  'packages/mix': { siblings: ['pcm', 'silence', 'timeline'], thirdParty: true },
  'packages/transcribe': {
    siblings: ['error', 'pcm', 'voice', 'words'],
    thirdParty: true,
    bundled: ['transcribe-cpp'],
  },
  'packages/ffmpeg': { siblings: ['error', 'progress'], thirdParty: true, processes: true },
  'packages/core': { siblings: [...SMALL, 'ffmpeg'], thirdParty: true },
  'packages/frames': { siblings: ['cut', 'ffmpeg', 'nut', 'timeline'], thirdParty: true },
  'packages/queue': { siblings: ['core', 'decide', 'timeline', 'words'], thirdParty: true },
  'packages/cli': { siblings: LIBRARIES, thirdParty: true, processes: true },
  'apps/demo': { siblings: LIBRARIES, thirdParty: true, processes: true },
};

const BASE = ['job'];

/**
 * What each folder of packages/core/src may import there, beyond itself.
 * The files at its root, which are the verbs, may import anything.
 */
export const CORE_ORDER = {
  job: [],
  files: BASE,
  read: BASE,
  place: [...BASE, 'read'],
  measure: [...BASE, 'files', 'read'],
  write: [...BASE, 'files', 'read', 'measure'],
};
