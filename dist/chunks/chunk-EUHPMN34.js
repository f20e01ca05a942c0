import { createRequire as __requireFrom } from 'node:module'; const require = __requireFrom(import.meta.url);
import{writeAtomically}from"./chunk-EOI2BQBQ.js";import{inert}from"./chunk-RPY7LUYP.js";import{COLUMNS,RULES_INTRO,attemptsOf,baselineNote,byUrgency,cellsOf,changeLabel,differenceCounts,excerpt,explainScript,findingsOf,foldedNote,hasProposals,headline,nameOf,segmentsOf,shownDifferences,statusChange,subjectOf,testCounts,unfolded}from"./chunk-A2TRAXX7.js";import{conclude,failsGate,
isPassing}from"./chunk-EDLWTBOY.js";import{duration}from"./chunk-WKPII5C6.js";import{KINDS,isWorse}from"./chunk-JXBV4AWL.js";import{escapeHtml,uriEscape,wellFormed}from"./chunk-4O7W5A44.js";import{Failure,error,formatProblem,isError}from"./chunk-M3JVQT2V.js";import{asRecord,clip,groupBy,plural}from"./chunk-E5UDCZUM.js";import{existsSync,lstatSync,mkdirSync,readdirSync,readFileSync,rmSync,writeFileSync}from"node:fs";import{dirname,join,posix}from"node:path";import{createHash}from"node:crypto";var BEHAVIOUR=`
const search = document.getElementById('search');
const kinds = [...document.querySelectorAll('#filters input[type=checkbox]')];
const rows = [...document.querySelectorAll('.difference')].map((element) => ({ element, section: element.closest('section') }));
const sections = [...document.querySelectorAll('section')];

function filter() {
  const words = search.value.toLowerCase().split(/\\s+/).filter(Boolean);
  const wanted = new Set(kinds.filter((box) => box.checked).map((box) => box.value));
  const narrowed = words.length > 0 || wanted.size < kinds.length;
  const used = new Set();
  let shown = 0;
  for (const row of rows) {
    if (words.length > 0) row.text ??= (row.section.dataset.path + ' ' + row.element.dataset.id + ' ' + row.element.textContent).toLowerCase();
    const visible = wanted.has(row.element.dataset.kind) && words.every((word) => row.text.includes(word));
    if (row.element.hidden === visible) row.element.hidden = !visible;
    if (visible) shown++, used.add(row.section);
  }
  for (const section of sections) {
    const named = words.length > 0 && words.every((word) => section.dataset.path.toLowerCase().includes(word));
    section.hidden = narrowed && !used.has(section) && !named;
  }
  document.getElementById('shown').textContent = shown + ' of ' + rows.length + ' differences';
}

document.getElementById('filters').addEventListener('input', filter);
document.addEventListener('keydown', (event) => {
  if (event.key === '/' && event.target !== search) event.preventDefault(), search.focus();
  if (event.key === 'Escape') (search.value = ''), filter();
});
filter();
`;var Markup=class{constructor(source){this.source=source}source};function render(content){return content instanceof Markup?content.source:Array.isArray(content)?content.map(render).join(""):content===void 0||content===!1?"":escapeHtml(String(content))}function markup(parts,...values){return new Markup(parts.reduce((source,part,index)=>source+render(values[index-1])+part))}var OPEN_AT_FIRST=10,FEW_CHANGES=20,fileLink=(text2,path)=>path&&markup` · <a href="./${path.split("/").map(uriEscape).join("/")}">${text2}</a>`;function changeRow(change){let side=own=>segmentsOf(change).map(({kind,text:text2})=>kind!==own?kind==="same"&&text2:own==="removed"?markup`<del>${text2}</del>`:markup`<ins>${text2}</ins>`);return markup`<tr><th scope="row">${changeLabel(change)}</th> <td>${side(
"removed")}</td> <td>${side("added")}</td></tr>\n`}function requestList(test){if(!test||test.requestCount===0)return;let{requests,requestCount}=test,more=requestCount>requests.length&&`, the first ${requests.length} shown`;return markup`<p class="muted">${plural(requestCount,"request")}${more}</p>
<ol class="requests">${requests.map(request=>markup`<li>${request}</li>`)}</ol>`}function differenceBlock(difference,folded,test,index){let{id,kind,changes}=difference,note=[statusChange(difference),foldedNote(folded),kind==="drift"&&plural(changes.length,"change")].filter(Boolean).join(", "),table=markup`<table class="diff"><thead><tr><th>Part</th><th>Expected</th><th>Actual</th></tr></thead>
<tbody>${changes.map(changeRow)}</tbody></table>`,isOpen=index<OPEN_AT_FIRST&&changes.length<=FEW_CHANGES;return markup`<details class="difference" data-kind="${kind}" data-id="${id}"${isOpen&&" open"}>
<summary><span class="tag ${kind}">${kind}</span> <b>${nameOf(difference)}</b> <span class="muted">${note}</span></summary>
${changes.length>0?table:markup`<p class="muted">${id}</p>`}${requestList(test)}</details>\n`}function otherFailures(tests){let block=test=>markup`<p><span class="tag">${test.result}</span> <b>${nameOf(test)}</b> ${test.message}</p>${requestList(test)}`;return tests.length>0&&markup`<details><summary>${plural(tests.length,"other test")} did not pass</summary>${tests.map(block)}</details>`}function sessionBlock(session){
let{name,url,suggestedRules:rules}=session,folded=groupBy(session.differences,({foldedUnder})=>foldedUnder??""),failing=new Map(session.failingTests.map(test=>[test.id,test])),different=new Set(session.differences.map(({id})=>id)),links=[/^https?:\/\//.test(url)&&markup` · <a href="${url}" rel="noreferrer">open in Inferno</a>`,fileLink("actual results",session.actualFile),fileLink("CSV",session.csvFile),
fileLink("proposed expected file",session.proposedFile)];return markup`<h3>Session ${name}</h3>
<p>It ${baselineNote(session)}.<br><span class="muted">Test results: ${testCounts([session])}${links}</span></p>
${rules.length>0&&markup`<p>${RULES_INTRO}</p><pre>${rules.join(`
`)}</pre>`}
${unfolded(session).map((difference,index)=>differenceBlock(difference,folded.get(difference.id)??[],failing.get(difference.id),index))}
${otherFailures(session.failingTests.filter(({id})=>!different.has(id)))}`}var STYLE=`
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
.bad, .tag.regression, .tag.missing { color: var(--bad) } .warn, .tag.changed, .tag.additional { color: var(--warn) } .good, .tag.fix { color: var(--good) }
#filters { position: sticky; top: 0; z-index: 1; display: flex; flex-wrap: wrap; gap: .4rem 1rem; align-items: center; margin-top: 1rem; padding: .7rem 0; background: var(--bg) }
#filters label { white-space: nowrap; cursor: pointer }
#search { flex: 1 1 14rem; padding: .35rem .6rem; border: 1px solid var(--muted); border-radius: 6px; background: var(--bg); color: inherit; font: inherit }
section { margin: 1rem 0; padding: 1rem; border: 1px solid var(--line); border-radius: 8px }
summary { padding: .35rem 0; cursor: pointer }
.difference { border-top: 1px solid var(--line) }
.diff { margin-bottom: .75rem; table-layout: fixed; background: var(--panel) } .diff td { white-space: pre-wrap }
.diff thead th:first-child { width: 10rem } .diff tbody th { font-weight: 400 }
del { background: var(--del) } ins { background: var(--ins); text-decoration: none }
.requests { margin: 0 0 .75rem; padding-left: 2.5rem }
.timeline td:last-child { width: 35% } .timeline td:first-child, .timeline .time { white-space: nowrap }
.timeline svg { width: 100%; height: .9rem } .poll { fill: var(--poll) } .act { fill: var(--act) } .timeline .key { width: .7rem; height: .7rem }
`;function timeline({steps,durationMs},isOpen){if(steps.length===0)return;let total=Math.max(1,durationMs,steps.at(-1)?.endedMs??0),share=ms=>Math.round(ms/total*1e3)/10,bar=(kind,from,to)=>markup`<rect class="${kind}" x="${share(from)}%" width="${Math.max(.4,share(to-from))}%" height="100%"/>`,key=kind=>markup`<svg class="key" aria-hidden="true"><rect class="${kind}" width="100%" height="100%"/></svg>`,
rows=steps.map(({session,state,action,line,polledMs,matchedMs,endedMs})=>{let times=`waited ${duration(matchedMs-polledMs)}, acted for ${duration(endedMs-matchedMs)}`;return markup`<tr><td>${session}</td><td>${state}<br><span class="muted">line ${line}: ${action}</span></td>
<td class="time">${duration(endedMs-polledMs)}</td>
<td><svg role="img"><title>${times}</title>${bar("poll",polledMs,matchedMs)}${bar("act",matchedMs,endedMs)}</svg></td></tr>\n`});return markup`<details${isOpen&&" open"}><summary>Timeline: ${plural(steps.length,"step")} in ${duration(total)}</summary>
<table class="timeline"><thead><tr><th>Session</th><th>State and action</th><th>Time</th><td class="muted">${key("poll")} waiting for the state ${key("act")} acting</td></tr></thead>
<tbody>${rows}</tbody></table></details>`}var hash=source=>`'sha256-${createHash("sha256").update(source).digest("base64")}'`,problemBlocks=(problems,path)=>problems.map(problem=>markup`<pre class="${problem.severity}" tabindex="0">${formatProblem(problem,path)}</pre>`),breakable=path=>path.split(/(?<=\/)/).map(part=>markup`${part}<wbr>`);function filters(report){let kinds=groupBy(shownDifferences(report),({kind})=>kind),boxes=KINDS.filter(
kind=>kinds.has(kind)).map(kind=>markup`<label><input type="checkbox" value="${kind}" checked> <span class="tag ${kind}">${kind} ${kinds.get(kind)?.length}</span></label>`);return markup`<div id="filters" role="search"><input id="search" type="search" aria-label="Search" placeholder="Search (press /)">
${boxes}<span id="shown" class="muted" role="status"></span></div>`}function renderHtml(report){let scripts=byUrgency(report),outcome=script=>{let tone=failsGate(script,report.failOn)?"bad":script.outcome==="passed"?"good":"warn";return markup`<span class="tag ${tone}">${script.outcome}</span>`},rows=scripts.map((script,index)=>{let rest=cellsOf(script).slice(2).map(cell=>markup`<td>${cell}</td>`);
return markup`<tr><td><a href="#script-${index}">${breakable(script.path)}</a></td><td>${outcome(script)}</td>${rest}</tr>\n`}),sections=scripts.map((script,index)=>{let attempts=attemptsOf(script).map(({attempt,caption})=>[caption&&markup`<h3>${caption}</h3>`,problemBlocks(attempt.problems,script.path),attempt.sessions.map(sessionBlock),timeline(attempt,!isPassing(attempt))]);return markup`<section id="script-${index}" data-path="${script.
path}">
<h2>${outcome(script)} ${script.path}${fileLink("log",script.logFile)}</h2>${attempts}</section>\n`}),{inferno}=report,accept=hasProposals(report)&&markup` To accept these results, run <code>inferno-regression accept</code> on this folder.`;return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; base-uri 'none'; style-src ${hash(STYLE)}; script-src ${hash(BEHAVIOUR)}">
<title>Inferno: ${headline(report)}</title><style>${new Markup(STYLE)}</style></head>
<body><main><h1 class="${report.conclusion==="success"?"good":"bad"}">Inferno: ${headline(report)}</h1>
<p class="muted">${duration(report.durationMs)}${inferno&&` on Inferno ${inferno.version} at ${inferno.url}`}.${accept}</p>
${problemBlocks(report.problems)}
<div class="scripts"><table><thead><tr>${COLUMNS.map(title=>markup`<th>${title}</th>`)}</tr></thead><tbody>${rows}</tbody></table></div>
${filters(report)}${sections}</main><script>${new Markup(BEHAVIOUR)}</script></body></html>
`.source}var xml=text2=>escapeHtml(text2.replace(/[^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu,"\uFFFD")),seconds=ms=>(ms/1e3).toFixed(3);function renderCase({name,ms,fault,detail}){let output=detail&&`<system-out>${xml(detail)}</system-out>`,body=fault?`<${fault.tag} type="${fault.type}" message="${xml(fault.message)}">${xml(detail)}</${fault.tag}>`:output;return`    <testcase classname="infer\
no-regression" name="${xml(name)}" time="${seconds(ms)}">${body}</testcase>`}function renderJunit(report){let cases=report.scripts.map(script=>{let{path,outcome,durationMs,problems}=script,tag=outcome==="mismatch"||outcome==="no-baseline"?"failure":"error",message=problems.find(isError)?.message??differenceCounts(script),fault=failsGate(script,report.failOn)?{tag,type:outcome,message}:void 0;return{
name:path,ms:durationMs,fault,detail:explainScript(script)}});for(let problem of report.problems.filter(isError))cases.push({name:"the run",ms:0,fault:{tag:"error",type:"error",message:problem.message},detail:formatProblem(problem)});let count=tag=>cases.filter(({fault})=>fault?.tag===tag).length,totals=`name="inferno-regression" tests="${cases.length}" failures="${count("failure")}" errors="${count(
"error")}" time="${seconds(report.durationMs)}"`;return`<?xml version="1.0" encoding="UTF-8"?>
${[`<testsuites ${totals}>`,`  <testsuite ${totals}>`,...cases.map(renderCase),"  </testsuite>","</testsuites>"].join(`
`)}
`}function fit(pieces,bytes){let kept=new Set,left=bytes,ranked=pieces.filter(({priority})=>priority!==void 0).sort((a,b)=>(a.priority??0)-(b.priority??0));for(let piece of ranked){let needed=[];for(let next=piece;next&&!kept.has(next);next=next.under)needed.push(next);if(left-=needed.reduce((sum,{text:text2})=>sum+Buffer.byteLength(text2)+1,0),left<0)break;for(let next of needed)kept.add(next)}return kept}function escapeMarkdown(text2){return wellFormed(inert(text2)).replace(/\s*\n\s*/g," ").replace(/[\\`*[\]|~$]|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])|:(?=\/\/)|(?<=www)\./giu,"\\$&").replaceAll("&","&amp;").replaceAll("<","&lt;").replaceAll(">","&gt;").replace(/@|#(?=\d)|\bGH-(?=\d)/gi,"$&&#8203;")}function fenced(text2,language="text"){let body=wellFormed(clip(inert(text2),4e3)).replace(/`{3,}/g,run=>run.
split("").join("\u200B"));return`\`\`\`${language}
${body}
\`\`\``}var link=(text2,url)=>`[${escapeMarkdown(text2)}](${url.replace(/[^\w:/.?=&%#~+-]/g,char=>`%${char.charCodeAt(0).toString(16).padStart(2,"0")}`)})`;var COMMENT_BYTES=65e3,SUMMARY_BYTES=1e6,RANK={run:0,firstFailures:1,serious:2,failures:3,mild:4,passes:5,warnings:6,baselines:7},FIRST_FAILURES=120,turn=(rank,index)=>rank+index/(index+1),ICONS={regression:"\u{1F534}",missing:"\u{1F534}",changed:"\u{1F7E1}",additional:"\u{1F7E1}",drift:"\u26AA",fix:"\u{1F7E2}"},TAGS={same:["",""],removed:["<del>","</del>"],added:["<ins>","</ins>"]},MOST_CHANGES=4,
text=(value,length=300)=>escapeMarkdown(clip(value,length)),row=cells=>`| ${cells.join(" | ")} |`,tableHead=titles=>`
${row(titles)}
${row(titles.map(()=>"---"))}`,changeText=change=>`${changeLabel(change)}: ${excerpt(change).map(segment=>TAGS[segment.kind].join(escapeMarkdown(segment.text))).join("")}`;function findingRow(finding){let{kind,differences,changes,folded}=finding,status=statusChange(differences[0]),lines=[status&&`**${text(status)}**`,...changes.slice(0,MOST_CHANGES).map(changeText),changes.length>MOST_CHANGES&&`an\
d ${changes.length-MOST_CHANGES} more changes`],subject=text(subjectOf(finding),500)+(folded.length>0?`<br><sub>${text(foldedNote(folded))}</sub>`:"");return row([`${ICONS[kind]} ${kind}`,subject,lines.filter(Boolean).join("<br>")])}function sessionParts(session,under,quiet){if(session.matched===void 0||quiet&&session.matched&&!session.expectedReason)return[];let note={text:`
The session <b>${text(session.name)}</b> ${text(baselineNote(session),1e3)}.`,under};if(session.matched)return[{...note,priority:RANK.baselines}];let head={text:tableHead(["Kind","Test","Change"]),under:note},rows=findingsOf(session).map((finding,index)=>({text:findingRow(finding),priority:turn(isWorse(finding.differences[0])?RANK.serious:RANK.mild,index),under:head,differences:finding.differences})),
rules={text:`
${text(RULES_INTRO)}

${fenced(session.suggestedRules.join(`
`),"yaml")}`,priority:RANK.mild,under:note};return[note,head,...rows,...session.suggestedRules.length>0?[rules]:[]]}function attemptParts(attempt,script,under){return[...attempt.problems.map((problem,index)=>({text:`
${fenced(formatProblem(problem,script.path))}`,priority:turn(isError(problem)&&!isPassing(script)?RANK.serious:RANK.warnings,index),under,problem})),...attempt.sessions.flatMap(session=>sessionParts(session,under,isPassing(attempt)))]}function detailParts(script){let heading={text:`
### ${text(script.path)}: ${script.outcome}`},attempts=attemptsOf(script).flatMap(({attempt,caption})=>{let under=caption?{text:`
${caption}:`,under:heading}:heading;return[...caption?[under]:[],...attemptParts(attempt,script,under)]});return[heading,...attempts]}function allParts(report){let scripts=byUrgency(report),head={text:tableHead(COLUMNS)},rows=scripts.map((script,index)=>{let[path,outcome,...rest]=cellsOf(script),icon=failsGate(script,report.failOn)?"\u274C":outcome==="passed"||outcome==="known-error"?"\u2705":"\u26A0\uFE0F",
priority=isPassing(script)?RANK.passes:index<FIRST_FAILURES?RANK.firstFailures:RANK.failures;return{text:row([text(path),`${icon} ${outcome}`,...rest.map(cell=>text(cell))]),priority,under:head,script}});return[...report.problems.map(problem=>({text:`
${fenced(formatProblem(problem))}`,priority:isError(problem)?RANK.run:RANK.warnings,problem})),head,...rows,...scripts.flatMap(detailParts)]}function leftOutNote(report,parts,kept,where){let dropped=parts.filter(part=>!kept.has(part)),shown=new Set(parts.flatMap(part=>kept.has(part)&&part.differences||[])),all=shownDifferences(report),counts={"script row":dropped.filter(({script})=>script).length,
difference:all.length-shown.size,problem:dropped.filter(({problem})=>problem).length},left=Object.entries(counts).flatMap(([noun,count])=>count>0?plural(count,noun):[]);return dropped.some(({priority})=>priority!==void 0)?`
**Left out to fit: ${left.join(", ")||"some detail"}.** All of it is in report.html, in ${where}.`:""}function renderMarkdown(report,{artifact,runUrl,accept},bytes){let title=`## ${report.conclusion==="success"?"\u2705":"\u274C"} Inferno: ${headline(report)}`,where=artifact?`the artifact ${link(artifact.name,artifact.url)}`:"the report folder",footer=[hasProposals(report)&&`
If these results are right, accept them from the root of your checkout:

${fenced(accept.join(`
`),"sh")}`,`
The full report is in ${where}.${runUrl?` See ${link("the run",runUrl)}.`:""}
`].filter(line=>line!==!1),parts=allParts(report),reserved=Buffer.byteLength([title,where,...footer].join(`
`))+200,kept=fit(parts,bytes-reserved),body=parts.filter(part=>kept.has(part)).map(part=>part.text);return[title,...body,leftOutNote(report,parts,kept,where),...footer].filter(Boolean).join(`
`)}var SUBFOLDERS=["results","expected","logs"],ENTRIES=["report.json","report.html","junit.xml","summary.md",...SUBFOLDERS],safePath=path=>path.split("/").filter(part=>part!==""&&part!==".").map(part=>part===".."?"__":part.replace(/["\\:<>|*?\r\n]/g,"_")).join("/");function filesIn(folder,entries){return entries.flatMap(entry=>{let stats=lstatSync(join(folder,entry),{throwIfNoEntry:!1});return stats?.
isDirectory()?filesIn(folder,readdirSync(join(folder,entry)).map(name=>`${entry}/${name}`)):stats?.isFile()?entry:[]})}var ReportFolder=class{constructor(path){this.path=path;let index=join(path,"report.json"),taken=existsSync(index)&&Array.isArray(asRecord(readFileSync(index,"utf8"))?.scripts)?void 0:ENTRIES.find(entry=>lstatSync(join(path,entry),{throwIfNoEntry:!1}));if(taken)throw new Failure(`\
report-dir ${path} holds ${taken}, which is not from an earlier report`,{hint:"Name another folder."});for(let entry of ENTRIES)rmSync(join(path,entry),{recursive:!0,force:!0});this.writeIndex(conclude({mode:"run",failOn:"difference",durationMs:0,problems:[error("the run did not finish")],scripts:[]}))}path;writeIndex(report){writeAtomically(join(this.path,"report.json"),`${JSON.stringify(report,null,
2)}
`)}add(wanted,content){let{dir,name,ext}=posix.parse(safePath(wanted));for(let number=1;;number++){let file=`${dir}/${name}${number>1?`-${number}`:""}${ext}`,path=join(this.path,file);if(existsSync(path)&&readFileSync(path).equals(Buffer.from(content)))return file;if(!existsSync(path))return mkdirSync(dirname(path),{recursive:!0}),writeFileSync(path,content),file}}finish(report,links){writeFileSync(
join(this.path,"report.html"),renderHtml(report)),writeFileSync(join(this.path,"junit.xml"),renderJunit(report)),writeFileSync(join(this.path,"summary.md"),renderMarkdown(report,links,SUMMARY_BYTES)),this.writeIndex(report)}files(){return filesIn(this.path,ENTRIES).map(file=>join(this.path,file))}};export{fenced,COMMENT_BYTES,SUMMARY_BYTES,renderMarkdown,SUBFOLDERS,safePath,filesIn,ReportFolder};
