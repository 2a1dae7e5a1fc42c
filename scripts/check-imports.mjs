import { findImportProblems } from './checks/imports.mjs';
import { findManifestProblems } from './checks/manifests.mjs';
import { ROOT } from './workspaces.mjs';

const problems = [...findImportProblems(ROOT), ...findManifestProblems(ROOT)];
for (const problem of problems) console.error(problem);
if (problems.length > 0) process.exitCode = 1;
