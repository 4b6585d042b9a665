import { type Command, Option } from 'commander';
import { wholeNumber } from './parse.js';

const PERIODS = { hourly: 'hours', daily: 'days', weekly: 'weeks', monthly: 'months', yearly: 'years' };

export function addKeepFlags(command: Command): Command {
  command
    .addOption(new Option('-r, --rotate <n>', 'the same as --keep-last').argParser(wholeNumber).conflicts('keepLast'))
    .option('--keep-last <n>', 'keep the newest N snapshots of the set', wholeNumber);
  for (const [rule, periods] of Object.entries(PERIODS)) {
    command.option(`--keep-${rule} <n>`, `keep one from each of the last N ${periods} that have any`, wholeNumber);
  }
  return command.option('--keep-within <time>', 'keep all within this time of the newest, such as 30d or 1y6m');
}
