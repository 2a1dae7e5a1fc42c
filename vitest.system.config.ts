import { defineConfig } from 'vitest/config';
import base from './vitest.config.js';

/** Tests that need more than Node: espeak-ng, Chromium, and GStreamer with OpenH264. */
export default defineConfig({ ...base, test: { ...base.test, include: ['test/system/*.test.ts'], exclude: [] } });
