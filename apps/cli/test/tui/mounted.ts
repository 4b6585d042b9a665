import { PassThrough, Writable } from 'node:stream';
import { type Access, NO_CONFIG } from '@holdfast/jobs';
import { foldersUnder } from '@holdfast/system';
import { PASSWORD, type Sandbox } from '@holdfast/testkit';
import { createElement, type ReactNode } from 'react';
import { expect, onTestFinished } from 'vitest';
import { mountApp } from '../../src/tui/app.js';
import { Overview } from '../../src/tui/home/overview.js';
import { Workspace } from '../../src/tui/state/workspace.js';
import { Display } from '../../src/tui/terminal/display.js';
import { readKeys } from '../../src/tui/terminal/read-keys.js';
import { Screen } from './screen.js';

/** The real screens on a sandbox's repository, in this process. */
export class Mounted extends Screen {
  readonly #input = new PassThrough();

  constructor(sandbox: Sandbox, access: Partial<Access> = {}, root: ReactNode = createElement(Overview)) {
    super();
    const write = (data: Buffer, _: unknown, done: () => void) => {
      this.write(String(data));
      done();
    };
    const display = new Display(Object.assign(new Writable({ write }), { columns: 80, rows: 24 }));
    const workspace = new Workspace({
      config: NO_CONFIG,
      flags: { location: sandbox.location },
      env: { HOLDFAST_PASSWORD: PASSWORD },
      folders: foldersUnder(sandbox.home),
      ...access,
    });
    const crashes: unknown[] = [];
    display.enter();
    const app = mountApp({
      display,
      workspace,
      root,
      colour: true,
      onQuit() {},
      onCrash: (error) => crashes.push(error),
    });
    readKeys(this.#input, app.press);
    onTestFinished(async () => {
      app[Symbol.dispose]();
      await workspace.close();
      expect(crashes).toEqual([]);
    });
  }

  /** Sends keys in one chunk, as fast typing or a paste does. */
  type(...keys: string[]): void {
    this.#input.write(keys.join(''));
  }
}
