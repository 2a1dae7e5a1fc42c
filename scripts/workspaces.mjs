import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('..', import.meta.url));

export const readManifest = (path) => JSON.parse(readFileSync(join(path, 'package.json'), 'utf8'));

/** Every folder of packages/ and apps/ that has a package.json. `folder` is relative to the root, `path` absolute. */
export function findWorkspaces(root = ROOT) {
  return ['packages', 'apps']
    .filter((parent) => existsSync(join(root, parent)))
    .flatMap((parent) => readdirSync(join(root, parent)).map((name) => `${parent}/${name}`))
    .map((folder) => ({ folder, path: join(root, folder) }))
    .filter(({ path }) => existsSync(join(path, 'package.json')))
    .map((workspace) => ({ ...workspace, manifest: readManifest(workspace.path) }));
}
