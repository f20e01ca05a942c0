import { createRequire as __requireFrom } from 'node:module'; const require = __requireFrom(import.meta.url);
import{loadScript,parseScript}from"./chunk-7RPKSDJD.js";import"./chunk-WREIS77E.js";import"./chunk-J4QXXZGQ.js";import"./chunk-7NEWAOZC.js";import"./chunk-NKOHZ32W.js";import"./chunk-O4KIIMV2.js";import"./chunk-PI4FFC3W.js";import"./chunk-DENYKCVT.js";import"./chunk-33TRBCKR.js";import"./chunk-4O7W5A44.js";import"./chunk-H75MPN6E.js";
import"./chunk-4I33XAPO.js";import"./chunk-M3JVQT2V.js";import"./chunk-E5UDCZUM.js";import"./chunk-VTCA5NGP.js";export{loadScript,parseScript};
