import { createRequire as __requireFrom } from 'node:module'; const require = __requireFrom(import.meta.url);
var error=(message,details)=>({severity:"error",message,...details}),warning=(message,details)=>({severity:"warning",message,...details}),isError=problem=>problem.severity==="error",Failure=class extends Error{constructor(message,details={}){super(message);this.details=details}details},messageOf=thrown=>thrown instanceof Error?thrown.message:String(thrown);function toProblem(thrown,where){let details=thrown instanceof
Failure?thrown.details:{},placed=details.file!==void 0||details.line!==void 0;return error(messageOf(thrown),placed?details:{...where,...details})}function placeOf(problem,script=""){return[problem.file??script,problem.line,problem.line&&problem.column].filter(Boolean).join(":")}function formatProblem(problem,script){let{severity,message,line,column=1,length=1,source,hint}=problem,lines=[[placeOf(
problem,script),(severity==="warning"?"warning: ":"")+message].join("  ").trim()];if(line!==void 0&&source!==void 0){let start=Math.max(0,column-81),shown=source.slice(start,start+160),carets="^".repeat(Math.max(1,Math.min(length,shown.length-(column-1-start)))),gutter=" ".repeat(String(line).length);lines.push(`   ${line} | ${shown}`,`   ${gutter} | ${" ".repeat(Math.max(0,column-1-start))}${carets}`)}
return hint&&lines.push(`   ${hint.replaceAll(`
`,`
   `)}`),lines.join(`
`)}export{error,warning,isError,Failure,messageOf,toProblem,placeOf,formatProblem};
