const ALPHABETS: [RegExp, number][] = [
  [/[a-z]/, 26],
  [/[A-Z]/, 26],
  [/\d/, 10],
  [/[^a-zA-Z\d]/, 20],
];
/** What is guessed first, and so counts as one character: stock words, years and keyboard runs. */
const STOCK =
  /pass(word|wort)?|p[a@]ssw[o0]rd|backups?|holdfast|secret|admin|letmein|welcome|iloveyou|qwert[yz]\w*|asdf\w*|abcd\w*|0?123\d*|(19|20)\d\d/gi;
const ENOUGH_BITS = 64;

/** A rough guess, good for a remark and never for a refusal. */
export function isWeak(password: string): boolean {
  const size = ALPHABETS.reduce((sum, [pattern, count]) => sum + (pattern.test(password) ? count : 0), 0);
  const distinct = password
    .slice(0, 200)
    .replace(STOCK, '*')
    .replace(/(.+?)\1+/g, '$1');
  return [...distinct].length * Math.log2(size) < ENOUGH_BITS;
}
