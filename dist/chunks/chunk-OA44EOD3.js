import { createRequire as __requireFrom } from 'node:module'; const require = __requireFrom(import.meta.url);
import{inert,inertJson}from"./chunk-RPY7LUYP.js";import{placeOf,toProblem}from"./chunk-M3JVQT2V.js";import{isRecord}from"./chunk-E5UDCZUM.js";var FAILED=3,print=text=>{process.stdout.write(`${inert(text)}
`)},say=text=>{process.stderr.write(`${inert(text)}
`)};function printJson(value){return process.stdout.write(`${inertJson(value)}
`),0}function oneLine(problem,script){let place=placeOf(problem,script);return`${place&&`${place}: `}${problem.message}${problem.hint?`. ${problem.hint}`:""}`}function printErrors(thrown){return printJson(isRecord(thrown)&&isRecord(thrown.body)?thrown.body:{errors:oneLine(toProblem(thrown))}),FAILED}var screenOn=write=>({print:write,openGroup(title){write(`
== ${title}`)},closeGroup:()=>{}});export{FAILED,print,say,printJson,oneLine,printErrors,screenOn};
