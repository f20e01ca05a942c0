import { createRequire as __requireFrom } from 'node:module'; const require = __requireFrom(import.meta.url);
import{parseReport}from"./chunk-5C47KABI.js";import"./chunk-S2ECYSIP.js";import"./chunk-H75MPN6E.js";import"./chunk-4I33XAPO.js";import"./chunk-M3JVQT2V.js";import"./chunk-E5UDCZUM.js";import"./chunk-VTCA5NGP.js";export{parseReport};
