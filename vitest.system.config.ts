import { defineConfig } from 'vitest/config';
import base from './vitest.config.js';

/** Tests that need more than Node and ffmpeg. `.ci/run` lists the Debian packages. */
export default defineConfig({ ...base, test: { ...base.test, include: ['test/system/*.test.ts'], exclude: [] } });
