import { Command, type Option } from 'commander';
import { COMMANDS, type Definition, MAIN_COMMAND } from './commands.js';
import type { Invocation } from './invocation.js';
import { joinSplitValues } from './options/argv.js';
import { checkFirstWord, explainUsage } from './options/mistakes.js';
import { expandInputs } from './options/wildcards.js';
import { tuneEngine } from './process/engine.js';
import { asFailure, refuse } from './process/exit.js';
import { abortOnSignals, Interruption } from './process/signals.js';
import { printJson } from './process/stdout.js';
import { Reporter } from './terminal/reporter.js';

function define(command: Command, definition: Definition, invocation: Invocation): void {
  const { summary = '', description, usage, epilogue = '', operands, flags, hidden = [], load } = definition;
  command.summary(summary).description(description).usage(usage).addHelpText('after', epilogue);
  if (operands) command.argument(operands);
  for (const each of flags) {
    if (typeof each === 'string') command.optionsGroup(each);
    // Commands share flags, but not their headings, nor whether they are shown.
    else command.addOption((Object.create(each) as Option).hideHelp(hidden.includes(each.name())));
  }
  command.action(async () => {
    if (process.platform === 'win32') await expandInputs(command);
    if (!command.parent) checkFirstWord(command);
    if (invocation.encoderArgs.length > 0 && !usage.includes('<encoder options>')) {
      refuse(`${command.name()} takes no encoder options.\nLeave out -- and what follows.`);
    }
    const given = command.opts();
    invocation.reporter.verbosity = given.quiet ? -1 : (given.verbose ?? 0);
    await (await load()).run(command.processedArgs[0] ?? [], given, invocation);
  });
}

function createProgram(versionLine: string, invocation: Invocation): Command {
  const program: Command = new Command('hushcut')
    .version(versionLine, '-V, --version', 'print the version')
    .helpOption('-h, --help', 'print this help')
    .helpCommand(false)
    .enablePositionalOptions()
    .exitOverride()
    .configureOutput({ outputError: (text) => refuse(explainUsage(text, program)) })
    .hook('preSubcommand', refuseOptionsBeforeCommand);
  define(program, MAIN_COMMAND, invocation);
  for (const [name, definition] of Object.entries(COMMANDS)) define(program.command(name), definition, invocation);
  return program;
}

// They would go to the main command, which does not run, and be lost without a word.
function refuseOptionsBeforeCommand(program: Command, command: Command): void {
  const early = program.options.find((option) => program.getOptionValueSource(option.attributeName()) === 'cli');
  if (early) refuse(`the command comes first: put ${early.long} after "${command.name()}".`);
}

/** Runs one command line and resolves to its exit code. */
export async function main(argv: readonly string[], versionLine: string): Promise<number> {
  tuneEngine();
  // Whoever writes data learns of a failure from the write itself; the event alone would crash the process.
  for (const output of [process.stdout, process.stderr]) output.on('error', () => {});
  const end = argv.includes('--') ? argv.indexOf('--') : argv.length;
  const words = joinSplitValues(argv.slice(0, end));
  const reporter = new Reporter(process.stderr, argv);
  const signal = abortOnSignals();
  const program = createProgram(versionLine, { words, encoderArgs: argv.slice(end + 1), reporter, signal });
  // It goes by the words, as a mistake among them must be reported as JSON too. Others' --json is only for results.
  reporter.isJson = words.includes('--json') && (words[0] === 'detect' || !Object.hasOwn(COMMANDS, words[0] ?? ''));
  try {
    await program.parseAsync(words, { from: 'user' });
    return 0;
  } catch (error) {
    // Ctrl-C reaches ffmpeg too, whose failure may be the first thing noticed.
    const failure = signal.reason instanceof Interruption ? signal.reason : asFailure(error);
    if (!failure) return 0;
    const { code, message } = failure;
    if (reporter.isJson) await printJson({ error: { code, message } }).catch(() => {});
    else if (failure instanceof Interruption) reporter.warn(message);
    else reporter.error(message);
    // Data queued for a stalled consumer would keep the process alive.
    if (failure instanceof Interruption) await failure.exit();
    if (error !== failure && error instanceof Error) reporter.message({ level: 'debug', text: `${error.stack}` });
    return failure.exitCode;
  } finally {
    reporter.clearProgress();
  }
}
