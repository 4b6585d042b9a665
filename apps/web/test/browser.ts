import { leaveOut } from '@holdfast/testkit';
import axe from 'axe-core';
import type { Browser, BrowserContextOptions, Page } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { CHROMIUM, launchChromium } from './chromium.mjs';

let browser: Browser;

export function describeWithChromium(title: string, suite: () => void) {
  if (CHROMIUM)
    describe(title, () => {
      beforeAll(async () => {
        browser = await launchChromium();
      });
      afterAll(() => browser?.close());
      suite();
    });
  else if (process.env.HOLDFAST_REQUIRE_SERVERS === '1')
    test(title, () => Promise.reject(new Error('HOLDFAST_REQUIRE_SERVERS is set, but chromium is not on PATH.')));
  else leaveOut(title, 'a browser', 'To run it, put chromium on PATH.');
}

/** A page with cookies and storage of its own, and all that it logs as an error or asks of another origin. */
export async function openPage(origin: string, options: BrowserContextOptions = {}) {
  const page = await browser.newPage({ baseURL: origin, locale: 'en-GB', ...options });
  onTestFinished(() => page.close());
  page.setDefaultTimeout(90_000);
  const faults: string[] = [];
  page.on('console', (message) => message.type() === 'error' && faults.push(message.text()));
  page.on('pageerror', (error) => faults.push(String(error)));
  page.on('request', (request) => new URL(request.url()).origin === origin || faults.push(request.url()));
  return { page, faults };
}

export async function expectAccessible(page: Page) {
  if (!(await page.evaluate('Boolean(window.axe)'))) await page.evaluate(axe.source);
  const { violations } = await page.evaluate<axe.AxeResults>("axe.run({ resultTypes: ['violations'] })");
  const serious = violations.filter(({ impact }) => impact === 'serious' || impact === 'critical');
  expect(serious.map(({ id, nodes }) => `${id}: ${nodes.map(({ html }) => html)}`)).toEqual([]);
  expect(await page.evaluate('document.documentElement.scrollWidth - innerWidth')).toBeLessThanOrEqual(0);
}
