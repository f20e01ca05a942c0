import { createRequire as __requireFrom } from 'node:module'; const require = __requireFrom(import.meta.url);
import{stripVTControlCharacters}from"node:util";function inert(text){return stripVTControlCharacters(text).replace(/\r\n?|[\u0085\u2028\u2029]/g,`
`).replace(/(?![\n\t])[\p{Cc}\p{Cf}\p{Default_Ignorable_Code_Point}]/gu,"").replace(/^([^\S\n]*):(?=:)/gm,"$1: ").replaceAll("##[","## [")}var inertJson=value=>JSON.stringify(value,null,2).replaceAll("##[","#\\u0023[");export{inert,inertJson};
