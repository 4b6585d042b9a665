#!/usr/bin/env node
import { buildBackutil, spelledOut } from '../commands/backutil.js';
import { main } from '../program.js';

const args = process.argv.slice(2);
// With no arguments Backutil backs up, where `holdfast` would open its interface.
await main(args.length > 0 ? spelledOut(args) : ['--'], buildBackutil());
