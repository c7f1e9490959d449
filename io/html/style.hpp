// The report's style sheet, for light and dark screens, phones and paper.
#pragma once

#include <string_view>

namespace efce::html {

inline constexpr std::string_view style_sheet = R"css(
:root {
  color-scheme: light dark;
  --page: #fff; --panel: #f4f5f7; --ink: #1b2129; --quiet: #5b6573; --rule: #e1e4e9;
  --good: #17754a; --warn: #946200; --bad: #bb2d28; --plain: #a3acb9;
  --c0: #2a68c0; --c1: #dd7414; --c2: #16937a; --c3: #bd4589; --c4: #7a5cd0; --c5: #7d8420;
}
@media screen and (prefers-color-scheme: dark) {
  :root {
    --page: #14171c; --panel: #1e232b; --ink: #e6e9ee; --quiet: #9ba5b4; --rule: #2e353f;
    --good: #5fcd97; --warn: #e8b950; --bad: #ff8880; --plain: #66707f;
    --c0: #6aa5f5; --c1: #f5a052; --c2: #4cc9ad; --c3: #ea85bd; --c4: #ae98f2; --c5: #bfc65a;
  }
}
* { box-sizing: border-box; margin: 0; padding: 0; }
html { -webkit-text-size-adjust: 100%; print-color-adjust: exact; }
body {
  max-width: 60rem; margin: auto; padding: clamp(16px, 4vw, 48px);
  background: var(--page); color: var(--ink); overflow-wrap: anywhere;
  font: 15px/1.5 system-ui, -apple-system, "Segoe UI", Roboto, Helvetica, Arial, sans-serif;
  font-variant-numeric: tabular-nums;
}
h1, h2, .verdict strong { font-family: Charter, "Bitstream Charter", Cambria, Georgia, serif; }
h1 { font-size: clamp(1.5rem, 5vw, 2.2rem); font-weight: 600; line-height: 1.25; overflow: hidden; }
h2 { font-size: 1.3rem; font-weight: 600; }
h3, figcaption, caption { font-size: 14px; font-weight: 600; text-align: left; }
.kind, footer, .note, small, dt, th, .id, .key, .chart p, .bars span { color: var(--quiet); }
.kind { font-size: 13px; margin-bottom: 2px; }
header .note { margin-top: 4px; }
section, footer { margin-top: 32px; padding-top: 22px; border-top: 1px solid var(--rule); }
section { break-inside: avoid; }
section > * + * { margin-top: 16px; }
section > h2 + .note { margin-top: 4px; }
section > .bars + .note { margin-top: 8px; }
footer, small, dt, th, .legend, .chart p { font-size: 13px; }
.note { font-size: 14px; }

#verdict { margin-top: 8px; padding: 0; border: 0; }
#verdict h2 { position: absolute; clip-path: inset(50%); }
.verdict { padding: 14px 18px; border-left: 4px solid var(--c); background: var(--panel); }
.verdict strong { color: var(--c); font-size: 1.35rem; }
#verdict .stats b { font-size: clamp(1.3rem, 3.4vw, 1.9rem); }

.stats { display: grid; grid-template-columns: repeat(4, minmax(0, 1fr)); gap: 14px 20px; }
.stats b { display: block; font-size: 1.35rem; font-weight: 500; line-height: 1.35; }
.stats b span { font-size: 14px; color: var(--quiet); white-space: nowrap; }
.stats small { display: block; }
.pair { display: grid; grid-template-columns: repeat(2, minmax(0, 1fr)); gap: 20px 32px; }
.meter { height: 10px; border-radius: 2px; background: var(--panel); overflow: hidden; }
.meter i { display: block; height: 100%; background: var(--c); }
.signed { background: linear-gradient(var(--plain) 0 0) center / 1px 100% no-repeat var(--panel); }
.bars { display: grid; grid-template-columns: auto 1fr 6.5em; gap: 2px 12px; align-items: center; }
.bars { margin-top: 4px; font-size: 14px; white-space: nowrap; }
.bars span { max-width: 8em; overflow: hidden; text-overflow: ellipsis; }
.bars b { font-weight: 500; }

.chart { padding: 14px 22px 0 68px; }
.chart p { margin-top: 26px; text-align: center; }
svg { display: block; overflow: visible; }
text { font-size: 13px; fill: var(--quiet); }
text.x { text-anchor: middle; }
text.y { text-anchor: end; }
.grid { stroke: var(--rule); shape-rendering: crispEdges; }
.crisp { shape-rendering: crispEdges; }
.area { fill: var(--c); }
.line { fill: none; stroke: var(--c); stroke-width: 1.6; vector-effect: non-scaling-stroke; }
.line { stroke-linejoin: round; stroke-linecap: round; }
.line.pause { stroke: var(--ink); stroke-dasharray: 3 4; }
.legend { display: flex; flex-wrap: wrap; gap: 4px 22px; list-style: none; }
.legend li { display: flex; gap: 7px; min-width: 0; overflow: hidden; }
.legend i { flex: none; width: 11px; height: 11px; margin-top: 4px; background: var(--c); }
.legend i.pause { width: 0; height: 14px; margin-top: 2px; border-left: 2px dashed var(--ink); }

table { width: 100%; border-collapse: collapse; font-size: 14px; }
caption { padding: 6px 0 2px; }
th, td { padding: 5px 0 5px 20px; text-align: right; vertical-align: top; white-space: nowrap; }
th { font-weight: 400; }
td { border-top: 1px solid var(--rule); }
tr > :first-child { padding-left: 0; text-align: left; white-space: normal; overflow: hidden; }
.move { padding: 0 5px; border-bottom: 2px solid var(--c); background: var(--panel); }
.lines td:first-child { line-height: 1.75; }
.odds { width: 16%; }
.odds .meter { height: 5px; }
.runs small { display: block; }
.runs th, td.remark { white-space: normal; overflow-wrap: normal; }
td.remark { text-align: left; color: var(--quiet); overflow-wrap: anywhere; }
.heats { display: flex; flex-wrap: wrap; gap: 22px 32px; }
.heat { max-width: 100%; }
.heat figcaption small { display: block; max-width: 16em; font-weight: 400; }
.heat div { margin-top: 4px; overflow-x: auto; }
.heat table { width: auto; border-collapse: separate; border-spacing: 1px; font-size: 12px; }
.heat th, .heat td { padding: 1px 3px; border: 0; text-align: center; vertical-align: bottom; }
.heat th { max-width: 7em; font-size: inherit; overflow: hidden; }
.heat th { white-space: normal; overflow-wrap: normal; }
.heat tr > :first-child { max-width: 24em; padding-right: 6px; text-align: right; }
.heat td { min-width: 2.3em; }
.heat td { background: color-mix(in srgb, var(--c) calc(.62 * var(--p)), var(--panel)); }
.heat td.off { background: var(--panel); color: var(--quiet); }
.id { margin-right: 4px; }
.id::before { content: "#"; }
pre { padding: 14px 16px; background: var(--panel); white-space: pre-wrap; overflow: hidden; }
pre { font: 13px/1.55 ui-monospace, Menlo, Consolas, "DejaVu Sans Mono", monospace; tab-size: 4; }

.good { --c: var(--good); } .warn { --c: var(--warn); } .bad { --c: var(--bad); }
.c0 { --c: var(--c0); } .c1 { --c: var(--c1); } .c2 { --c: var(--c2); } .c3 { --c: var(--c3); }
.c4 { --c: var(--c4); } .c5 { --c: var(--c5); } .plain { --c: var(--plain); }
.load1 { opacity: .2; } .load2 { opacity: .4; } .load3 { opacity: .6; } .load4 { opacity: .8; }
.load5 { opacity: 1; }

@media (min-width: 681px) {
  #verdict .stats { grid-template-columns: repeat(auto-fit, minmax(8.5em, 1fr)); }
}
@media (max-width: 680px) {
  .heat table { font-size: 11px; }
  .heat th, .heat td { padding-inline: 2px; }
  .stats { grid-template-columns: repeat(2, minmax(0, 1fr)); }
  .stats b { font-size: 1.15rem; }
  .pair { grid-template-columns: minmax(0, 1fr); }
  .wide { display: none; }
  table { font-size: 13px; }
  th, td { padding-left: 10px; }
  .runs td:first-child { min-width: 5.5em; }
}
)css";

}  // namespace efce::html
