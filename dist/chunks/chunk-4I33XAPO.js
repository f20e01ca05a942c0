import { createRequire as __requireFrom } from 'node:module'; const require = __requireFrom(import.meta.url);
var LIMITS={scriptBytes:1048576,scriptNesting:64,scriptTokens:1e5,scriptValues:2e5,scriptCharacters:16777216,dataBytes:134217728,jsonNesting:200,regexMs:4e3,logCharacters:4194304},mebibytes=bytes=>`${bytes/1048576} MiB`;export{LIMITS,mebibytes};
