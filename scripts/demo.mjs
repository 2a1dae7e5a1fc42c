import { prepare } from './ready.mjs';

prepare('hushcut-demo', 'apps/demo/dist/server/main.js');
await import('../apps/demo/dist/server/main.js');
