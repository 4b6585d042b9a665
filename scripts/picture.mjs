// Captures docs/interface.svg from the built interface, on a made-up home folder with a few weeks of backups.
import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { mkdirSync, mkdtempSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { openInterface, PROGRAM } from './terminal.mjs';

const [COLUMNS, ROWS, CELL, LINE, MARGIN] = [96, 22, 9, 19, 12];
const DAYS = 24;
const [PAPER, INK, FAINT] = ['#161b22', '#dde3ea', '#848d97'];
const COLOURS = { 1: '#ff7b72', 2: '#56d364', 3: '#e3b341', 6: '#56c4dd' };
const CONFIG = `repository = "nas/backups"
keep = { last = 10, daily = 30 }
[jobs.documents]
sources = ["Documents"]
schedule = "30 12 * * *"
[jobs.projects]
sources = ["Projects"]
schedule = "0 * * * *"
`;

function liveSomeWeeks(home, holdfast) {
  const moment = (daysAgo) => new Date(Date.now() - daysAgo * 864e5 - Math.random() * 72e5);
  const save = (name, kibibytes, daysAgo) => {
    const path = join(home, name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, randomBytes(kibibytes * 512).toString('hex'));
    utimesSync(path, moment(daysAgo), moment(daysAgo));
  };
  const start = {
    'Taxes/return.pdf': 5200,
    'Letters/landlord.odt': 940,
    'budget.ods': 310,
    'cv.pdf': 880,
    'todo.txt': 2,
  };
  for (const [name, size] of Object.entries(start)) save(`Documents/${name}`, size, DAYS + size / 40);
  save('Documents/thesis-draft.odt', 7400, DAYS + 3);
  save('Projects/site/index.html', 1200, 2);
  for (let daysAgo = DAYS; daysAgo > 0; daysAgo--) {
    save(`Documents/Scans/scan-${daysAgo}.png`, 300 + ((daysAgo * 577) % 1300), daysAgo);
    holdfast('backup', 'Documents', '-n', 'documents', '--time', moment(daysAgo).toISOString());
  }
  save('Documents/budget.ods', 322, 0.1);
  save('Documents/lease-signed.pdf', 2900, 0.2);
  rmSync(join(home, 'Documents/thesis-draft.odt'));
  holdfast('run');
}

/** Blocks and rules are drawn as shapes, since fonts leave gaps between them. Gives width, height and rise, in cells. */
function shapeOf(char) {
  const code = char.codePointAt(0);
  if (code >= 0x2581 && code <= 0x2588) return [1, (code - 0x2580) / 8, 0];
  if (code >= 0x2589 && code <= 0x258f) return [(0x2590 - code) / 8, 1, 0];
  return char === '─' ? [1, 0.05, 0.5] : undefined;
}

function drawLine(line, y) {
  const runs = [];
  for (let column = 0; column < COLUMNS; column++) {
    const cell = line.getCell(column);
    const char = cell.getChars() || ' ';
    const fill = cell.isInverse() ? PAPER : (COLOURS[cell.getFgColor()] ?? (cell.isDim() ? FAINT : INK));
    const style = `fill="${fill}"${cell.isBold() ? ' font-weight="bold"' : ''}`;
    const kind = char === ' ' || shapeOf(char) ? char : style;
    if (runs.at(-1)?.kind === kind) runs.at(-1).chars.push(char);
    else runs.push({ kind, style, chars: [char], x: MARGIN + column * CELL });
  }
  const cursor = `<rect x="${MARGIN + CELL}" y="${y}" width="${(COLUMNS - 2) * CELL}" height="${LINE}" fill="${INK}"/>`;
  const drawn = runs.map(({ style, chars, x }) => {
    if (chars[0] === ' ') return '';
    const [width, height, rise] = shapeOf(chars[0]) ?? [];
    const across = chars.length * CELL;
    const top = (y + (1 - height - rise) * LINE).toFixed(1);
    if (width)
      return `<rect x="${x}" y="${top}" width="${across * width}" height="${(height * LINE).toFixed(1)}" ${style}/>`;
    const text = chars.join('').replaceAll('&', '&amp;').replaceAll('<', '&lt;');
    return `<text x="${x}" y="${y + 14}" textLength="${across}" ${style}>${text}</text>`;
  });
  return (line.getCell(1).isInverse() ? cursor : '') + drawn.join('');
}

const [WIDTH, HEIGHT] = [COLUMNS * CELL + 2 * MARGIN, ROWS * LINE + 2 * MARGIN];

function drawScreen({ terminal }, top) {
  const line = (_, row) => drawLine(terminal.buffer.active.getLine(row), top + MARGIN + row * LINE);
  const paper = `<rect y="${top}" width="${WIDTH}" height="${HEIGHT}" rx="8" fill="${PAPER}"/>`;
  return [paper, ...Array.from({ length: ROWS }, line)].join('\n');
}

const home = mkdtempSync(join(tmpdir(), 'holdfast-picture-'));
try {
  const env = {
    PATH: process.env.PATH,
    HOME: home,
    HOLDFAST_HOME: join(home, '.holdfast'),
    HOLDFAST_PASSWORD: 'picture',
  };
  writeFileSync(join(home, 'holdfast.toml'), CONFIG);
  liveSomeWeeks(home, (...args) => execFileSync(process.execPath, [PROGRAM, ...args], { cwd: home, env }));
  const ui = openInterface({ columns: COLUMNS, rows: ROWS, env, cwd: home });
  await ui.press('', (screen) => screen.includes('Growth') && !screen.includes('catching up'));
  const overview = drawScreen(ui, 0);
  await ui.press('\rGk ', '1 marked');
  const browser = drawScreen(ui, HEIGHT + MARGIN);
  await ui.close();
  const size = `width="${WIDTH}" viewBox="0 0 ${WIDTH} ${2 * HEIGHT + MARGIN}"`;
  const font = 'font-family="ui-monospace,Menlo,Consolas,DejaVu Sans Mono,monospace" font-size="15"';
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" ${size} ${font}>\n${overview}\n${browser}\n</svg>\n`;
  writeFileSync(new URL('../docs/interface.svg', import.meta.url), svg);
} finally {
  rmSync(home, { recursive: true, force: true });
}
