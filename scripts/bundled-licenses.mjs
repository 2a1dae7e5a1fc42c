import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

function notice(folder) {
  const { name, version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const file = readdirSync(folder).find((file) => /^licen[cs]e/i.test(file));
  return `${name} ${version} (${license})\n\n${file ? readFileSync(join(folder, file), 'utf8').trim() : ''}\n`;
}

/** An esbuild plugin. The licences of bundled packages ask that their notices travel with the code. */
export const bundledLicenses = {
  name: 'bundled-licenses',
  setup(build) {
    build.onEnd(({ metafile }) => {
      if (!metafile) return;
      const folders = Object.keys(metafile.inputs).flatMap(
        (file) => file.match(/^.*node_modules\/(?:@[^/]+\/)?[^/]+/) ?? [],
      );
      const { outdir } = build.initialOptions;
      mkdirSync(outdir, { recursive: true });
      writeFileSync(join(outdir, 'THIRD-PARTY-LICENSES.txt'), [...new Set(folders)].sort().map(notice).join('\n\n'));
    });
  },
};
