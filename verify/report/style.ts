import { Markup } from './markup.ts';

export const STYLE = new Markup(`
:root { color-scheme: light dark; --desk: #eef1f6; --card: #fff; --raised: #f4f6fa; --rule: #e4e8ef; --line: #9aa4b5;
  --text: #1a2130; --muted: #5d687b; --good: #1d6fe0; --bad: #d92d2d }
@media (prefers-color-scheme: dark) { :root { --desk: #0a0d13; --card: #12161f; --raised: #1a202c; --rule: #222938;
  --line: #63708a; --text: #e4e9f2; --muted: #8f9bb0; --good: #5aa9ff; --bad: #ff6b6b } }
* { box-sizing: border-box; min-width: 0 }
body { max-width: 1160px; margin: 0 auto; padding: 36px 24px 56px; background: var(--desk); color: var(--text);
  font: 15px/1.5 Inter, system-ui, sans-serif; font-variant-numeric: tabular-nums; overflow-wrap: anywhere }
h1 { margin: 0 0 12px; font-size: 32px; line-height: 1.2; letter-spacing: -0.02em }
h2 { margin: 36px 0 12px; font-size: 19px }
h3 { margin: 0; font-size: 15px; font-weight: 600 }
p, figure, ul { margin: 0 }
small, summary, footer, .eyebrow, .legend, .label { color: var(--muted); font-size: 13px; font-weight: 400 }
.eyebrow { letter-spacing: 0.08em; text-transform: uppercase; font-weight: 600; font-size: 12px }
footer { margin-top: 32px }
code { display: block; padding: 8px 12px; border-radius: 7px; background: var(--raised); user-select: all;
  font: 13px/1.5 ui-monospace, Menlo, Consolas, monospace; white-space: pre-wrap }
header code { background: var(--card); border: 1px solid var(--rule) }
.card { padding: 16px 18px; border: 1px solid var(--rule); border-radius: 12px; background: var(--card) }
.tiles, .figures, .list { display: grid; gap: 14px; margin-top: 14px }
.tiles { grid-template-columns: repeat(auto-fit, minmax(190px, 1fr)) }
.tiles b { display: block; font-size: 30px; line-height: 1.3; letter-spacing: -0.02em }
.figures { grid-template-columns: repeat(auto-fill, minmax(min(100%, 420px), 1fr)); grid-auto-flow: dense }
.above { grid-row: span 2; display: flex; flex-direction: column; justify-content: space-between; gap: 6px }
.good { --tone: var(--good) } .bad { --tone: var(--bad) }
.meter { display: block; width: 100%; height: 6px; margin: 8px 0; border-radius: 3px; background: var(--rule) }
.meter rect, rect.good, rect.bad { fill: var(--tone) }
figcaption { display: flex; flex-wrap: wrap; justify-content: space-between; align-items: baseline; font-weight: 600 }
svg { display: block; width: 100% }
.plot { margin-top: 8px }
text { fill: var(--muted); font-size: 11px; text-anchor: middle }
text.y { text-anchor: end }
text.name { fill: var(--text); font-weight: 600; stroke: var(--card); stroke-width: 4; stroke-linejoin: round; paint-order: stroke }
.grid { fill: none; stroke: var(--rule) }
.interval { stroke: var(--good); stroke-opacity: 0.2; stroke-width: 9 }
.trend { fill: none; stroke: var(--good); stroke-width: 1.8; stroke-linejoin: round }
.rate, .other { fill: var(--good); stroke: var(--card); stroke-width: 1.5 }
.other { fill: var(--text) }
.wall { fill: none; stroke: var(--line) } .obstacle { fill: var(--line) }
.track path { fill: none; stroke: var(--tone); stroke-opacity: 0.5; stroke-width: 1.2; stroke-linejoin: round }
.track:hover path { stroke-opacity: 1; stroke-width: 2.5 }
.track circle { fill: var(--tone); stroke: var(--card) }
.legend i { display: inline-block; width: 16px; height: 3px; margin: 0 6px 3px 0; background: var(--tone) }
.legend i + i { margin-left: 14px }
.failure { display: grid; grid-template-columns: 52px 1fr; gap: 12px }
.failure > b { align-self: start; border-radius: 7px; background: var(--bad); color: var(--card); text-align: center }
.hit { fill: none; stroke: var(--bad); stroke-width: 1.6 } .hit.expected { stroke: var(--muted) }
table { width: 100%; border-collapse: collapse; text-align: left }
th { color: var(--muted); font-size: 13px; font-weight: 400 }
th, td { padding: 5px 8px 5px 0; overflow-wrap: normal } td { border-top: 1px solid var(--rule) }
.card:has(table) { overflow-x: auto }
.collision { color: var(--bad); font-weight: 600 }
.label, details { margin: 10px 0 4px }
summary { cursor: pointer }
li { font-size: 13px; color: var(--muted); padding: 3px 0; border-top: 1px solid var(--rule); break-inside: avoid }
ul { padding: 0; list-style: none; columns: 2 420px; column-gap: 24px }
`);
