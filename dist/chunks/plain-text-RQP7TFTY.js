import { createRequire as __requireFrom } from 'node:module'; const require = __requireFrom(import.meta.url);
import{columns,consoleSummary,differenceLines,explainScript,findingLines}from"./chunk-A2TRAXX7.js";import"./chunk-EDLWTBOY.js";import"./chunk-WKPII5C6.js";import"./chunk-JXBV4AWL.js";import"./chunk-2GQZMDTM.js";import"./chunk-TVDZNDBI.js";import"./chunk-SAYJWYHJ.js";import"./chunk-33TRBCKR.js";import"./chunk-4O7W5A44.js";import"./chunk-M3JVQT2V.js";
import"./chunk-E5UDCZUM.js";import"./chunk-VTCA5NGP.js";export{columns,consoleSummary,differenceLines,explainScript,findingLines};
