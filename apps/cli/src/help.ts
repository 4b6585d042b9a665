import { type Command, Help } from 'commander';

const WIDTH = 80;

/** Help that fits 80 columns. A command that has commands names them first, without their arguments. */
export const HELP: Partial<Help> = {
  showGlobalOptions: true,
  minWidthToWrap: 20,
  prepareContext(this: Help, context) {
    Help.prototype.prepareContext.call(this, context);
    this.helpWidth = Math.min(this.helpWidth ?? WIDTH, WIDTH);
  },
  subcommandTerm: (command) => command.name(),
  formatHelp(command: Command, helper: Help) {
    const [usage, ...sections] = Help.prototype.formatHelp.call(helper, command, helper).trimEnd().split('\n\n');
    const isOptions = (section: string): boolean => /^(Global )?Options\b/.test(section);
    return `${[usage, ...sections.filter((one) => !isOptions(one)), ...sections.filter(isOptions)].join('\n\n')}\n`;
  },
};

/** An example as lines that fit, and that a shell takes as one command. It is broken only before a flag. */
export function exampleLines(example: string): string[] {
  const lines = ['  holdfast'];
  for (const part of example.split(/ (?=--)/)) {
    if (lines.at(-1)!.length + part.length + 3 > WIDTH) lines.push(`${lines.pop()} \\`, `    ${part}`);
    else lines.push(`${lines.pop()} ${part}`);
  }
  return lines;
}

/** Our word for what other backup tools call something else. */
const POINTERS: [RegExp, string][] = [
  [/option '--target\b/, 'Holdfast calls it --to.'],
  [/option '(-r\b|--repository\b)/, 'The repository is given with --repo. Here -r is the number of snapshots to keep.'],
  [/option '--files-from/, 'Holdfast calls it --list.'],
  [/option '--exclude-from/, 'Holdfast calls it --exclude-file.'],
  [/option '--stdin-(file)?name/, 'Holdfast takes the name after --stdin.'],
  [/option '--read-data-subset/, 'Holdfast takes a percentage after --read-data.'],
  [/unknown option '--keep-(last|within|\w+ly)\b/, 'Keep rules go with `holdfast rotate` or `holdfast backup`.'],
  [/command 'dump'/, 'Holdfast has `cat` for a file, and `export` for a folder.'],
  [/command 'create'/, 'Holdfast calls it `backup`.'],
  [/command 'extract'/, 'Holdfast calls it `restore`.'],
];

export function pointerFor(mistake: string): string | undefined {
  return POINTERS.find(([pattern]) => pattern.test(mistake))?.[1];
}
