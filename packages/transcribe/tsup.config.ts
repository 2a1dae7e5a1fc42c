import { defineConfig } from 'tsup';
import { bundledEngine, ENGINE_NATIVES } from '../../scripts/bundled-engine.mjs';
import { bundledLicenses } from '../../scripts/bundled-licenses.mjs';
import shared from '../../tsup.config.js';

export default defineConfig({ ...shared, external: ENGINE_NATIVES, esbuildPlugins: [bundledEngine, bundledLicenses] });
