import { Markup } from './markup';

/** The style uses only neutral greys, so that the page does not tint the colours that it shows. */
export const STYLE: Markup = new Markup(`
:root { color-scheme: light dark; --page: #fafafa; --card: #fff; --ink: #1a1a1a; --soft: #666; --line: #e2e2e2; }
@media (prefers-color-scheme: dark) { :root { --page: #141414; --card: #1f1f1f; --ink: #eee; --soft: #a3a3a3; --line: #333; } }
* { box-sizing: border-box; print-color-adjust: exact; }
body { margin: 0 auto; padding: 40px 24px 56px; max-width: 1120px; background: var(--page); color: var(--ink); font: 15px/1.5 system-ui, sans-serif; }
h1 { margin: 0; font-size: 28px; line-height: 1.2; overflow-wrap: anywhere; }
h2 { margin: 44px 0 0; font-size: 19px; }
p { margin: 2px 0 16px; color: var(--soft); }
ul, figure { margin: 0; padding: 0; list-style: none; }
code { font: 14px ui-monospace, monospace; user-select: all; }
small, figcaption, footer { color: var(--soft); font-size: 13px; }
figcaption { margin-top: 6px; }
figcaption b { color: var(--ink); }
footer { margin-top: 44px; }
.row { display: grid; gap: 16px; grid-template-columns: repeat(auto-fit, minmax(min(100%, 240px), 1fr)); }
.lead { display: grid; gap: 24px; grid-template-columns: minmax(0, 1fr) 220px; align-items: center; }
.frame { display: grid; place-items: center; overflow: hidden; border-radius: 10px; background: var(--card); box-shadow: 0 0 0 1px var(--line); }
.frame > * { grid-area: 1 / 1; display: block; width: 100%; max-height: 560px; object-fit: contain; }
.clear { background: repeating-conic-gradient(#8882 0 25%, #0000 0 50%) 0 0 / 20px 20px; }
.faint { opacity: 0.25; }
.keys { display: grid; gap: 18px; }
.keys li { display: flex; gap: 12px; align-items: center; }
.chip { flex: none; display: inline-block; width: 52px; height: 52px; border-radius: 10px; box-shadow: inset 0 0 0 1px #8885; }
.strip { display: flex; height: 28px; margin-bottom: 12px; overflow: hidden; border-radius: 8px; box-shadow: 0 0 0 1px var(--line); }
.cards { display: grid; gap: 12px; grid-template-columns: repeat(auto-fill, minmax(116px, 1fr)); }
.cards li { padding: 44px 12px 10px; border-radius: 10px; box-shadow: inset 0 0 0 1px #8885; }
.pairs { grid-template-columns: repeat(auto-fill, minmax(230px, 1fr)); }
.pairs li { padding: 14px 16px; }
.pairs b { display: flex; justify-content: space-between; align-items: baseline; font-size: 24px; }
.pairs b span { padding: 0 8px; border: 1px solid; border-radius: 12px; font-size: 13px; }
.histogram { display: block; width: 100%; height: 130px; border-radius: 10px 10px 0 0; background: var(--card); box-shadow: 0 0 0 1px var(--line); }
.graph { z-index: 1; }
.graph line { stroke: var(--ink); stroke-opacity: 0.5; stroke-linecap: round; }
.graph circle { stroke: var(--ink); }
.graph text { text-anchor: middle; dominant-baseline: central; }
table { width: 100%; margin-top: 16px; border-collapse: collapse; align-self: start; font-variant-numeric: tabular-nums; }
th { color: var(--soft); font-size: 13px; font-weight: normal; }
th, td { padding: 6px 4px; border-bottom: 1px solid var(--line); text-align: left; }
th:last-child, td:last-child { text-align: right; }
td .chip { width: 18px; height: 18px; margin-right: 6px; border-radius: 5px; vertical-align: -4px; }
@media (max-width: 720px) { .lead { grid-template-columns: 1fr; } .keys { grid-template-columns: repeat(auto-fill, minmax(150px, 1fr)); } }
`);
