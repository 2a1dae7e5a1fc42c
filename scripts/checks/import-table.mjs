const SMALL = ['nut', 'silence', 'progress', 'timeline', 'cut', 'voice'];
const LIBRARIES = [...SMALL, 'ffmpeg', 'core', 'frames', 'queue'];

/**
 * What each folder may import, beyond Node's own modules.
 * `siblings`: hushcut packages. `thirdParty`: packages from npm. `processes`: modules that start a process.
 */
export const IMPORT_TABLE = {
  'packages/nut': { siblings: [] },
  'packages/silence': { siblings: [] },
  'packages/voice': { siblings: [] },
  'packages/progress': { siblings: [] },
  'packages/timeline': { siblings: [], thirdParty: true },
  'packages/cut': { siblings: ['nut', 'timeline'] },
  'packages/ffmpeg': { siblings: ['progress'], thirdParty: true, processes: true },
  'packages/core': { siblings: [...SMALL, 'ffmpeg'], thirdParty: true },
  'packages/frames': { siblings: ['core', 'cut', 'ffmpeg', 'nut'], thirdParty: true },
  'packages/queue': { siblings: ['core'], thirdParty: true },
  'packages/cli': { siblings: LIBRARIES, thirdParty: true, processes: true },
  'apps/demo': { siblings: LIBRARIES, thirdParty: true, processes: true },
};

const BASE = ['plan', 'process-group.ts', 'progress-meter.ts'];

/**
 * What each folder and leaf of packages/core/src may import there, beyond itself.
 * The other files at its root, which are the verbs and what they share, may import anything.
 */
export const CORE_ORDER = {
  'process-group.ts': [],
  'progress-meter.ts': [],
  plan: BASE,
  read: BASE,
  detect: BASE,
  motion: BASE,
  loudness: BASE,
  align: [...BASE, 'read'],
  seams: BASE,
  extras: BASE,
  files: BASE,
  write: [...BASE, 'extras', 'files'],
};
