import { execa } from 'execa';

/** Each spelling of each flag in a help text, with what it takes: `-o <value>`, `--merge-audio [value]` or `-y`. */
export function parseFlags(help) {
  return [...help.matchAll(/^ {2}(-[\w-]+(?:, -[\w-]+)*)(?: ([<[]))?/gm)].flatMap(([, names, bracket]) =>
    names.split(', ').map((name) => name + ({ '<': ' <value>', '[': ' [value]' }[bracket] ?? '')),
  );
}

/** The flags of `hushcut` and of each of its commands, as the parser itself lists them. */
export async function readFlags(bin) {
  const help = async (...command) => (await execa(process.execPath, [bin, ...command, '--help'])).stdout;
  const main = await help();
  const flags = { hushcut: parseFlags(main) };
  const commands = /^Commands:\n((?: .*\n?)+)/m.exec(main)[1];
  for (const [, name] of commands.matchAll(/^ {2}(\w[\w-]*)/gm))
    flags[`hushcut ${name}`] = parseFlags(await help(name));
  return flags;
}

export const findLostFlags = (released, today) =>
  Object.entries(released).flatMap(([command, flags]) =>
    flags.filter((flag) => !today[command]?.includes(flag)).map((flag) => `${command} ${flag}`),
  );
