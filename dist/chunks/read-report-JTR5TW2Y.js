import { createRequire as __requireFrom } from 'node:module'; const require = __requireFrom(import.meta.url);
import{parseReport}from"./chunk-K6EWDO4Z.js";import"./chunk-TSSF4GX5.js";import"./chunk-KZXVI3UT.js";import"./chunk-4NOUIQN2.js";import"./chunk-QCJGDD2U.js";import"./chunk-E5UDCZUM.js";import"./chunk-VTCA5NGP.js";export{parseReport};
