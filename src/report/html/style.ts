export const STYLE = `
:root { color-scheme: light dark; --bg: #fff; --panel: #f5f7fa; --text: #1c2128; --muted: #555f6b; --line: #d3d9e0;
  --link: #0a58ca; --bad: #b91c1c; --warn: #855500; --good: #16702f; --del: #ffd9d6; --ins: #c5f2cf; --poll: #7ba7e0; --act: #c2710c }
@media (prefers-color-scheme: dark) {
  :root { --bg: #101419; --panel: #1a2028; --text: #e6ebf1; --muted: #a3aebb; --line: #39424e;
    --link: #79b4ff; --bad: #ff9088; --warn: #e8bb56; --good: #62d47d; --del: #6b2320; --ins: #17502a; --poll: #3f6db3; --act: #f0a742 }
}
* { box-sizing: border-box }
[hidden] { display: none !important }
body { margin: 0 auto; padding: 1.5rem; max-width: 76rem; background: var(--bg); color: var(--text); font: 15px/1.5 system-ui, sans-serif }
h1 { margin: 0; font-size: 1.5rem } h2 { margin: 0 0 .5rem; font-size: 1.1rem } h3 { margin: 1rem 0 .25rem; font-size: 1rem }
h2, p, td, summary, li { overflow-wrap: anywhere }
p { margin: .25rem 0 .75rem } a { color: var(--link) } .muted { color: var(--muted) }
:focus-visible { outline: 2px solid var(--link); outline-offset: 2px }
html { scroll-padding-top: 5rem }
table { width: 100%; border-collapse: collapse }
th, td { padding: .3rem .6rem; border-bottom: 1px solid var(--line); text-align: left; vertical-align: top }
th { color: var(--muted); font-size: .85rem; font-weight: 600 }
.scripts { overflow-x: auto } .scripts td { overflow-wrap: normal } .scripts td:last-child { white-space: nowrap }
pre, .diff td, .requests { font: 13px/1.5 ui-monospace, monospace }
pre { margin: .5rem 0; padding: .6rem .8rem; overflow-x: auto; background: var(--panel); border-left: 3px solid var(--line) }
pre.error { border-color: var(--bad) } pre.warning { border-color: var(--warn) }
.tag { padding: 0 .55rem; border: 1px solid; border-radius: 1rem; color: var(--muted); font-size: .8rem; font-weight: 600; white-space: nowrap }
.bad, .tag.regression, .tag.new-failure, .tag.more-errors, .tag.other-failure, .tag.unjudged, .tag.missing { color: var(--bad) } .warn, .tag.changed, .tag.additional { color: var(--warn) } .tag.fail, .tag.error { color: var(--warn) } .good, .tag.fix, .tag.pass { color: var(--good) }
#filters { position: sticky; top: 0; z-index: 1; display: flex; flex-wrap: wrap; gap: .4rem 1rem; align-items: center; margin-top: 1rem; padding: .7rem 0; background: var(--bg) }
#filters label { white-space: nowrap; cursor: pointer }
#search { flex: 1 1 14rem; padding: .35rem .6rem; border: 1px solid var(--muted); border-radius: 6px; background: var(--bg); color: inherit; font: inherit }
section { margin: 1rem 0; padding: 1rem; border: 1px solid var(--line); border-radius: 8px }
summary { padding: .35rem 0; cursor: pointer }
h4 { margin: .6rem 0 0; color: var(--muted); font-size: .8rem }
img { max-width: 100%; border: 1px solid var(--line) }
code { font: 13px ui-monospace, monospace }
.causes { margin: 1rem 0; padding-left: 1.2rem } .causes li { margin: .3rem 0 } .causes a { font-weight: 600 }
.group > .group, .group > .row, .body, .exchange > :not(summary) { margin-left: 1.1rem }
.group > .row { border-top: 1px solid var(--line) } div.row { padding: .35rem 0 .35rem 1.05rem }
.gains { max-width: 44rem } .gains caption { text-align: left; color: var(--muted); font-size: .85rem }
.gains th, .gains td { padding: .15rem .6rem .15rem 0; border: 0; vertical-align: middle; white-space: nowrap } .gains td:nth-child(2) { width: 100% }
.gains svg { display: block; width: 100%; height: .9rem } .gains .all { fill: var(--line) } .gains .now { fill: var(--good) } .gains .gain { fill: var(--poll) }
#to-fix { margin: 1rem 0; padding: .6rem 1rem; border: 1px solid var(--line); border-radius: 8px } #to-fix h2 { display: inline } #to-fix > p { margin: .6rem 0 }
.fix, .rest { border-top: 1px solid var(--line) } .fix ul { margin: .25rem 0 .75rem; padding-left: 1.2rem } .elements { table-layout: fixed; width: 100% } .elements th:first-child { width: 35%; overflow-wrap: anywhere }
.message { white-space: pre-wrap }
.exchange pre { max-height: 22rem; margin-top: .2rem; overflow: auto } .curl { white-space: pre-wrap; overflow-wrap: anywhere; user-select: all }
.diff { margin-bottom: .75rem; table-layout: fixed; background: var(--panel) } .diff td { white-space: pre-wrap }
.diff thead th:first-child { width: 10rem } .diff tbody th { font-weight: 400 }
del { background: var(--del) } ins { background: var(--ins); text-decoration: none }
.requests { margin: 0 0 .75rem; padding-left: 2.5rem }
.timeline td:last-child { width: 35% } .timeline td:first-child, .timeline .time { white-space: nowrap }
.timeline svg { width: 100%; height: .9rem } .poll { fill: var(--poll) } .act { fill: var(--act) } .timeline .key { width: .7rem; height: .7rem }
`;
