import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';

const FILE_NAME = 'THIRD-PARTY-LICENSES.txt';

function notice(folder) {
  const { name, version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const file = readdirSync(folder).find((file) => /^licen[cs]e/i.test(file));
  return `${name} ${version} (${license})\n\n${file ? readFileSync(join(folder, file), 'utf8').trim() : ''}\n`;
}

/** The notices of the packages that hold these files. */
function noticesOf(files) {
  const folders = files.flatMap(
    (file) => file.replaceAll('\\', '/').match(/^.*node_modules\/(?:@[^/]+\/)?[^/]+/) ?? [],
  );
  return [...new Set(folders)].sort().map(notice).join('\n\n');
}

/** An esbuild plugin. The licences of bundled packages ask that their notices travel with the code. */
export const bundledLicenses = {
  name: 'bundled-licenses',
  setup(build) {
    build.onEnd(({ metafile }) => {
      if (!metafile) return;
      const { outdir } = build.initialOptions;
      mkdirSync(outdir, { recursive: true });
      writeFileSync(join(outdir, FILE_NAME), noticesOf(Object.keys(metafile.inputs)));
    });
  },
};

/** The same for Vite. The packages that make the style sheet must be named, as they are in no script. */
export const pageLicenses = (stylePackages) => ({
  name: 'page-licenses',
  generateBundle(_options, bundle) {
    const scripts = Object.values(bundle).flatMap(({ moduleIds = [] }) => moduleIds);
    const styles = stylePackages.map((name) => createRequire(import.meta.url).resolve(name));
    this.emitFile({ type: 'asset', fileName: FILE_NAME, source: noticesOf([...scripts, ...styles]) });
  },
});
