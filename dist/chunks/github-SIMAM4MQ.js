import { createRequire as __requireFrom } from 'node:module'; const require = __requireFrom(import.meta.url);
import{context,getOctokit}from"./chunk-73KPIU4S.js";import"./chunk-XUQJWZVX.js";import"./chunk-VTCA5NGP.js";export{context,getOctokit};
