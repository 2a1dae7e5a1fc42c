import './setup.mjs';

// npm runs scripts in the repository's root; the user's paths are relative to where they typed the command.
process.chdir(process.env.INIT_CWD ?? '.');
await import('../packages/cli/dist/bin.js');
