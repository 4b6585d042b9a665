/** What 7-Zip receives of a word that cmd.exe was given with no quotes around it. */
function received(word: string): string {
  let result = '';
  // cmd.exe and 7-Zip each follow the quotes, but only cmd.exe knows `^`.
  let [quotedForCmd, quoted, escaped] = [false, false, false];
  for (const char of word) {
    const special: boolean = !quotedForCmd && !escaped;
    escaped = special && char === '^';
    if (escaped) continue;
    if ((special && '&|<>'.includes(char)) || (!quoted && ' \t'.includes(char))) break;
    if (char !== '"') result += char;
    else [quotedForCmd, quoted] = [special, !quoted];
  }
  return result;
}

/** A password, then what it may have become on Backutil's command line. `%X%` was filled in if X was set. */
export function throughCmd(password: string, env: NodeJS.ProcessEnv = process.env): string[] {
  const variables = new Map(Object.entries(env).map(([name, value]) => [name.toUpperCase(), value]));
  const filled = password.replace(/%([^%]+)%/g, (text, name: string) => variables.get(name.toUpperCase()) ?? text);
  return [...new Set([password, ...[received(password), received(filled)].filter(Boolean)])];
}
