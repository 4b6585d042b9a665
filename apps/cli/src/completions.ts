import type { Command, Option } from 'commander';

export type Shell = 'bash' | 'zsh' | 'fish';

/** What may come next after some command words, such as `key add`. */
interface Level {
  words: string[];
  next: { word: string; about: string }[];
  options: Option[];
}

function levelsOf(command: Command, words: string[] = [], inherited: readonly Option[] = []): Level[] {
  const help = command.createHelp();
  const children = help.visibleCommands(command).filter((child) => child.name() !== 'help');
  const choices = command.registeredArguments[0]?.argChoices ?? [];
  const next = [
    ...children.map((child) => ({ word: child.name(), about: child.description() })),
    ...choices.map((word) => ({ word, about: '' })),
  ];
  const here: Level = { words, next, options: [...help.visibleOptions(command), ...inherited] };
  return [
    here,
    ...children.flatMap((child) => levelsOf(child, [...words, child.name()], [...inherited, ...command.options])),
  ];
}

const flagsOf = ({ short, long }: Option): string[] => [short, long].filter((flag) => flag !== undefined);

/** The part that bash and zsh share: from the words typed so far, it sets `offer` to the words that fit, if any do. */
function chooser(levels: Level[]): string {
  const options = levels.flatMap((level) => level.options);
  const valued = [...new Set(options.filter(({ required }) => required).flatMap(flagsOf))].join('|');
  const paths = levels.slice(1).map(({ words }) => `"/${words.join('/')}"`);
  const cases = levels.flatMap(({ words, next, options: own }) => {
    const path = words.map((word) => `/${word}`).join('');
    return [
      ...own
        .filter(({ argChoices }) => argChoices)
        .map(({ long, argChoices }) => `    "${path} ${long} "*) offer="${argChoices!.join(' ')}" ;;`),
      `    "${path}  -"*) offer="${own.flatMap(flagsOf).join(' ')}" ;;`,
      ...(next.length > 0 ? [`    "${path}  "*) offer="${next.map(({ word }) => word).join(' ')}" ;;`] : []),
    ];
  });
  return `  local at="" flag="" offer="" word
  for word in "\${typed[@]}"; do
    if [[ -n $flag ]]; then flag=""; continue; fi
    case "$word" in ${valued}) flag=$word ;; esac
    case "$at/$word" in ${paths.join('|')}) at="$at/$word" ;; esac
  done
  case "$at $flag $current" in
${cases.join('\n')}
  esac`;
}

function fish(levels: Level[]): string {
  const quote = (text: string): string => `'${text.replace(/[\\']/g, '\\$&')}'`;
  const everywhere = new Set(levels[0]!.options.map(({ long }) => long));
  return levels
    .flatMap(({ words, next, options }) => {
      const seen = words.map((word) => `__fish_seen_subcommand_from ${word}`);
      const choosing = [...seen, `not __fish_seen_subcommand_from ${next.map(({ word }) => word).join(' ')}`].join(
        '; and ',
      );
      const within = seen.length > 0 ? ` -n ${quote(seen.join('; and '))}` : '';
      const flagLine = ({ short, long, required, argChoices, description }: Option): string => {
        const value = argChoices ? ` -x -a ${quote(argChoices.join(' '))}` : required ? ' -r' : '';
        return `complete -c holdfast${within}${short ? ` -s ${short.slice(1)}` : ''}${long ? ` -l ${long.slice(2)}` : ''}${value} -d ${quote(description)}`;
      };
      return [
        ...next.map(({ word, about }) => `complete -c holdfast -f -n ${quote(choosing)} -a ${word} -d ${quote(about)}`),
        ...options.filter(({ long }) => words.length === 0 || !everywhere.has(long)).map(flagLine),
      ];
    })
    .join('\n');
}

/** Made from the commands themselves, so it cannot fall behind them. File names are offered wherever no word is. */
export function completionScript(program: Command, shell: Shell): string {
  const levels = levelsOf(program);
  if (shell === 'fish') return fish(levels);
  if (shell === 'bash') {
    return `_holdfast() {
  local current=\${COMP_WORDS[COMP_CWORD]} typed=("\${COMP_WORDS[@]:1:COMP_CWORD-1}")
${chooser(levels)}
  COMPREPLY=($(compgen -W "$offer" -- "$current"))
}
complete -o default -F _holdfast holdfast`;
  }
  return `#compdef holdfast
_holdfast() {
  local current=\${words[CURRENT]}
  local -a typed=("\${(@)words[2,CURRENT-1]}")
${chooser(levels)}
  if [[ -n $offer ]]; then compadd -- \${=offer}; else _files; fi
}
if [[ \${funcstack[1]} == _holdfast ]]; then _holdfast "$@"; else compdef _holdfast holdfast; fi`;
}
