// Bundles a page that imports the built library with Vite, and runs a routine on it in Chromium.
import assert from 'node:assert/strict';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';
import { build, preview } from 'vite';

const BROWSERS = ['chromium', 'chromium-browser', 'google-chrome'];

const onPath = BROWSERS.flatMap((name) =>
  process.env.PATH.split(delimiter).map((folder) => join(folder, name)),
);
const executablePath = process.env.CHROMIUM ?? onPath.find(existsSync);
assert(executablePath, 'Put chromium on PATH, or set CHROMIUM to the path of a browser.');

const outDir = mkdtempSync(join(tmpdir(), 'pgplume-browser-'));
const config = {
  root: 'test/package/browser',
  configFile: false,
  logLevel: 'error',
  build: { outDir },
};
await build(config);
const server = await preview({ ...config, preview: { host: '127.0.0.1', port: 0 } });
const browser = await chromium.launch({
  executablePath,
  args: ['--disable-gpu', '--disable-quic'],
});
try {
  const page = await browser.newPage();
  const complaints = [];
  page.on('console', (message) => complaints.push(message.text()));
  const crash = new Promise((_, reject) => page.on('pageerror', reject));
  const answer = page
    .goto(server.resolvedUrls.local[0])
    .then(() => page.locator('output:not(:empty)').textContent());
  assert.equal(await Promise.race([answer, crash]), 'Zoë has 0 rows');
  assert.deepEqual(complaints, []);
  console.log(`The library works in Chromium ${browser.version()}.`);
} finally {
  await browser.close();
  await server.close();
  rmSync(outDir, { recursive: true, force: true });
}
