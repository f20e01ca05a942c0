import { createRequire as __requireFrom } from 'node:module'; const require = __requireFrom(import.meta.url);
import{loadScript,parseScript}from"./chunk-KZBLFT52.js";import"./chunk-2K44KJEW.js";import"./chunk-OZX4PBCZ.js";import"./chunk-4WFJ5WNA.js";import"./chunk-NKOHZ32W.js";import"./chunk-O4KIIMV2.js";import"./chunk-RSOI7C3T.js";import"./chunk-6J43XBDF.js";import"./chunk-Y5RSEM7T.js";import"./chunk-ED3LZO6V.js";import"./chunk-UE2RFVMH.js";
import"./chunk-4I33XAPO.js";import"./chunk-LOCZM6OI.js";import"./chunk-E5UDCZUM.js";import"./chunk-VTCA5NGP.js";export{loadScript,parseScript};
