/** What every page has: the head, the title, the panels that links open, and what the search covered. */
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import type { SearchResult } from '../../analyze/result.js';
import { packagePath, VERSION } from '../../package.js';
import { coverageLines } from '../text/search.js';
import { colorsFor, showParams } from '../text.js';
import { type Content, html, Markup } from './markup.js';

/** One panel shows at a time: the first, until a link to another one's id is followed. */
export function panel(id: string, title: Content, body: Content): Markup {
  return html`<section class="panel" id="${id}"><h2>${title}</h2>${body}</section>`;
}

export function frame(result: SearchResult, command: string, headline: Markup, body: Content): string {
  const [script, style] = ['js', 'css'].map((kind) => readFileSync(packagePath(`dist/page.${kind}`), 'utf8'));
  const hash = createHash('sha256').update(script).digest('base64');
  const params = Object.entries(result.params).map(([name, value]) => showParams({ [name]: value }));
  const { assumptions = [] } = result.coverage;
  const coverage = { ...result.coverage, assumptions: [] };
  const [covers, ...warnings] = coverageLines({ ...result, coverage }, colorsFor({}));
  const notices = [...warnings, ...assumptions.map((assumption) => `Assumed: ${assumption}`)];
  const page = html`<html lang="en">
    <head>
      <meta charset="utf-8">
      <meta http-equiv="Content-Security-Policy"
        content="default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-${hash}'">
      <meta name="viewport" content="width=device-width, initial-scale=1">
      <meta name="generator" content="Bivalent ${VERSION}">
      <title>${result.protocol} · bivalent ${command}</title>
      <style>${new Markup(style)}</style>
    </head>
    <body>
      <header>
        <p class="command">bivalent ${command}</p>
        <h1>${result.protocol} ${params.map((param) => html`<code class="param">${param}</code> `)}</h1>
        ${headline}
        ${notices.map((notice) => html`<p class="notice">${notice}</p>`)}
      </header>
      <main>${body}</main>
      <footer>${covers}</footer>
      <script>${new Markup(script)}</script>
    </body>
  </html>`;
  return `<!doctype html>\n${page.text}\n`;
}
