import { createRequire as __requireFrom } from 'node:module'; const require = __requireFrom(import.meta.url);
import{loadScript,parseScript}from"./chunk-SPJXWBSS.js";import"./chunk-4YSGXDRH.js";import"./chunk-AH3UBFGI.js";import"./chunk-4WFJ5WNA.js";import"./chunk-NKOHZ32W.js";import"./chunk-O4KIIMV2.js";import"./chunk-RSOI7C3T.js";import"./chunk-4B52VZS4.js";import"./chunk-EG4MMKAT.js";import"./chunk-ED3LZO6V.js";import"./chunk-KZXVI3UT.js";
import"./chunk-4NOUIQN2.js";import"./chunk-QCJGDD2U.js";import"./chunk-E5UDCZUM.js";import"./chunk-VTCA5NGP.js";export{loadScript,parseScript};
